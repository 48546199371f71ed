// Renders a suite as PCD `test` blocks, for `brikc test`. The suite imports the source, so it tests that as it is then.
import type { Module, Program } from '../../compiler/syntax/symbols.js';
import { type Datum, everythingIn, qualifiedSourceOf, sourceOf } from '../data.js';
import type { Inputs, TestCase, TestGroup, TestSuite } from './suite.js';

const ENTRY = 'tested';

const text = (value: string): string => sourceOf({ kind: 'string', value });

const HELPERS = {
  given: `// Keeps a value's type from the checker, which would reject a call that it sees failing on another path.
fn given(value: any) -> any {
    return value;
}`,
  printed: `fn printed(output: any) -> string {
    let text = if (output == ()) { "" } else { to_string(output) };
    return if (text == "" || text[len(text) - 1] == "\\n") { text } else { text + "\\n" };
}`,
};

class Renderer {
  /** The alias of each imported module. */
  readonly aliases: Map<Module, string>;
  readonly helpers = new Set<keyof typeof HELPERS>();

  constructor(private readonly program: Program) {
    this.aliases = new Map([[program.entry, ENTRY]]);
  }

  private value(datum: Datum): string {
    return qualifiedSourceOf(datum, (name) => {
      const declares = ({ own }: Module): boolean => ['struct', 'enum'].includes(own.get(name)?.kind ?? '');
      const module = this.program.modules.findLast(declares) as Module;
      if (!this.aliases.has(module)) this.aliases.set(module, `types${this.aliases.size}`);
      return `${this.aliases.get(module)}.${name}`;
    });
  }

  private call({ name }: TestGroup, { args }: Inputs): string {
    const decl = this.program.entry.own.get(name);
    const argument = (arg: Datum, at: number): string => {
      const type = decl?.kind === 'function' ? decl.params[at].type : null;
      if ('value' in arg && type?.kind === 'named' && type.path.name.text !== 'any') return this.value(arg);
      this.helpers.add('given');
      return `given(${this.value(arg)})`;
    };
    return `${ENTRY}.${name}(${args.map(argument).join(', ')})`;
  }

  private run({ parameters }: TestGroup, { args, surroundings: { stdin, args: words, env } }: Inputs): string {
    const map = (entries: readonly (readonly string[])[]): string =>
      `#{${entries.map(([key, value]) => `${text(key)}: ${value}`).join(', ')}}`;
    const given = [
      ...(args.length > 0 ? [['inputs', map(args.map((arg, at) => [parameters[at], this.value(arg)]))]] : []),
      ...(stdin === '' ? [] : [['stdin', text(stdin)]]),
      ...(words.length > 0 ? [['args', `[${words.map(text).join(', ')}]`]] : []),
      ...(env.length > 0 ? [['env', map(env.map(([name, value]) => [name, text(value)]))]] : []),
    ];
    return `run_circuit(${map(given)})`;
  }

  /** `==` cannot tell 1 from 1.0, and finds NaN unequal to itself; their text does better. */
  private comparison(actual: string, expected: Datum): string {
    const hasFloat = everythingIn(expected).some(({ kind }) => kind === 'f64');
    return hasFloat
      ? `assert_eq(to_string(${actual}), to_string(${this.value(expected)}));`
      : `assert_eq(${actual}, ${this.value(expected)});`;
  }

  private caseLines(group: TestGroup, testCase: TestCase): string[] {
    const { expected, stdout } = testCase;
    if (group.kind === 'function') {
      const call = this.call(group, testCase);
      return [
        expected.kind === 'value'
          ? this.comparison(call, expected.value)
          : `assert_eq(fault_of(|| ${call}), ${text(expected.kind === 'fault' ? expected.code : '')});`,
      ];
    }
    const lines = [
      `let run = ${this.run(group, testCase)};`,
      `assert_eq(run.fault, ${text(expected.kind === 'fault' ? expected.code : '')});`,
    ];
    if (expected.kind === 'status') lines.push(`assert_eq(run.status, ${expected.status});`);
    if (expected.kind === 'value') lines.push(this.comparison('run.output', expected.value));
    if (stdout === '') return lines;
    if (expected.kind === 'value') this.helpers.add('printed');
    return [
      ...lines,
      `assert_eq(run.stdout, ${text(stdout)}${expected.kind === 'value' ? ' + printed(run.output)' : ''});`,
    ];
  }

  tests(group: TestGroup): string[] {
    const block = (title: string, lines: readonly string[]): string =>
      [
        `test ${text(`${group.kind === 'circuit' ? 'PC ' : ''}${group.name}: ${title}`)} {`,
        ...lines.map((line) => `    ${line}`),
        '}',
      ].join('\n');
    const blocks = group.cases.map((testCase) => block(testCase.title, this.caseLines(group, testCase)));
    if (group.property === null) return blocks;
    const { clauses, inputs } = group.property;
    const check = (each: Inputs): string =>
      group.kind === 'function'
        ? `let _ = ${this.call(group, each)};`
        : `assert_eq(${this.run(group, each)}.message, "");`;
    return [
      ...blocks,
      block('the contracts hold on seeded inputs', [
        ...clauses.map((clause) => `// ensures ${clause}`),
        ...inputs.map(check),
      ]),
    ];
  }
}

/** `importPath` turns the path of one of the user's files into what the suite must write to import it. */
export function renderPcdSuite({ groups }: TestSuite, program: Program, importPath: (path: string) => string): string {
  const renderer = new Renderer(program);
  const tests = groups.flatMap((group) => renderer.tests(group));
  const imports = [...renderer.aliases].map(
    ([{ source, isLibrary }, alias]) => `import ${text(isLibrary ? source.id : importPath(source.path))} as ${alias};`,
  );
  const head = [
    '// Written by `brikc compile --emit-tests`; run it with `brikc test`. The expected values are what the VM gave then.',
    'import "stdlib/test.pcd";',
    ...imports,
  ];
  return `${[head.join('\n'), ...[...renderer.helpers].map((name) => HELPERS[name]), ...tests].join('\n\n')}\n`;
}
