// Seeded functions with contracts that are as likely to be wrong as right. Each obligation has a line of its own.
import { Random } from '../support/generate-types.js';

const CONSTANTS = ['0', '1', '2', '3', '-1', '-3', '7', '255', '9223372036854775807', '-9223372036854775808'];
const MONOMERS = ['MC_00.ADD8', 'MC_01.SUB8', 'MC_04.MOD8', 'MC_08.AND8', 'MC_13.SHR8'];

class Writer extends Random {
  names = ['a', 'b'];
  /** Further kinds of statement. */
  extras = [];

  pick(choices) {
    return choices[Math.floor(this.next() * choices.length)];
  }

  oneOf(...makers) {
    return this.pick(makers)();
  }

  integer(depth) {
    if (depth === 0)
      return this.pick([
        ...this.names,
        ...this.names,
        ...this.names,
        'len(xs)',
        'len(s)',
        this.pick(CONSTANTS),
        this.pick(CONSTANTS),
      ]);
    const inner = () => this.integer(this.pick([0, depth - 1]));
    return this.oneOf(
      () => `(${inner()} ${this.pick(['+', '-'])} ${inner()})`,
      () => `(${inner()} ${this.pick(['+', '-', '/', '%', '*', '&', '>>', '<<'])} ${this.pick(CONSTANTS)})`,
      () => `(${inner()} ${this.pick(['/', '%'])} ${inner()})`,
      () => `${this.pick(['min', 'max', this.pick(MONOMERS)])}(${inner()}, ${inner()})`,
      () => `abs(${inner()})`,
      () => this.pick([`xs[${inner()}]`, `get(xs, ${inner()}, 1)`, `ord(s[${inner()}])`, 'find(s, "a")']),
    );
  }

  condition() {
    const compare = () =>
      `${this.integer(this.pick([0, 0, 1]))} ${this.pick(['<', '<=', '>', '>=', '!=', '=='])} ${this.integer(0)}`;
    const text = () =>
      `${this.pick(['', '!'])}${this.pick(['starts_with', 'ends_with', 'contains'])}(s, "${this.pick(['a', 'ab', '😀'])}")`;
    return this.oneOf(compare, compare, compare, text, () => `${compare()} ${this.pick(['&&', '||'])} ${compare()}`);
  }

  block(depth, jumps) {
    return Array.from({ length: this.pick([1, 2, 3]) }, () => this.statement(depth, jumps)).join('\n');
  }

  loop(depth) {
    const invariant = this.pick([
      '',
      `\ninvariant { ${this.pick(['r >= 0', 'r <= 255', 'len(xs) > 0', this.condition()])} }`,
    ]);
    const [head, name] = this.pick([
      [`loop(${this.pick(['3', '20', 'len(xs)', 'b % 50'])}) as i`, 'i'],
      ['for x in xs', 'x'],
    ]);
    this.names.push(name);
    const body = this.block(depth - 1, ['break;', 'continue;', 'return r;']);
    this.names.pop();
    return `${head} ${invariant} {\n${body}\n}`;
  }

  statement(depth, jumps) {
    const plain = [
      () => `let r = ${this.integer(2)};`,
      () => `let r = r + ${this.pick(['1', this.integer(0)])};`,
      () =>
        this.pick([
          `let xs = push(xs, ${this.integer(0)});`,
          `let xs = set(xs, ${this.integer(0)}, r);`,
          'let s = s + "a";',
          'let s = slice(s, 1, 9);',
        ]),
      () => (this.callee ? `let r = helper(${this.integer(1)}, r, xs, s);` : `assert(${this.condition()});`),
      () => `if (${this.condition()}) { ${this.pick(jumps)} }`,
      ...this.extras.map((lines) => () => lines(this)),
    ];
    const nested = [
      () => `if (${this.condition()}) {\n${this.block(depth - 1, jumps)}\n} else {\n${this.block(depth - 1, jumps)}\n}`,
      () => `try {\n${this.block(depth - 1, jumps)}\n} catch (_e) {\n${this.block(0, jumps)}\n}`,
      () => this.loop(depth),
      () => this.loop(depth),
    ];
    return this.oneOf(...plain, ...(depth > 0 ? nested : []));
  }

  fn(name) {
    this.names = ['a', 'b'];
    const requires = this.pick(['', `requires { ${this.condition()} }`]);
    const ensures = `ensures { result ${this.pick(['>=', '<=', '!='])} ${this.integer(0)} }`;
    this.names.push('r');
    return `fn ${name}(a: i64, b: i64, xs: array<i64>, s: string)\n${requires}\n${ensures}\n{\nlet r = 0;\n${this.block(2, ['return r;'])}\nreturn r;\n}`;
  }
}

export const contractedFunction = (seed) => functionsBy(new Writer(seed));

function functionsBy(writer) {
  const helper = writer.fn('helper');
  writer.callee = true;
  return ['import "stdlib/math.pcd";', 'import "stdlib/string.pcd";', helper, writer.fn('main')].join('\n');
}

const EXITS = [(writer) => `if (${writer.condition()}) { ${writer.pick(['OUTPUT r;', 'MC_29.HALT(1);'])} }`];

/** They use descriptor 3, which the caller has opened. */
const DESCRIPTORS = [
  () => 'let before = position();\nlet _ = MC_32.READ(3, 2);\nassert(position() == before);',
  () => 'let before = MC_36.SEEK(3, 1, 1);\nassert(MC_36.SEEK(3, 1, 1) == before);',
  (writer) => `let r = MC_36.SEEK(3, ${writer.pick(['0', '1'])}, ${writer.pick(['0', '1'])});`,
];

/** As `contractedFunction`, with runs that end early or move through a file. */
export function worldlyFunction(seed) {
  const writer = new Writer(seed);
  writer.extras = seed % 2 === 0 ? [...EXITS, ...EXITS, ...EXITS] : DESCRIPTORS;
  return `${functionsBy(writer)}\nfn position() { MC_36.SEEK(3, 0, 1) }`;
}

/** A recursive type whose refinement calls a function over that type. */
export function refinedType(seed) {
  const writer = new Writer(seed);
  const value = () => writer.pick(['100 / n', '[1, 2][n]', 'n', '7 % (n - 1)', 'n + first(rest)', '9 / second(rest)']);
  const fn = (name) =>
    `fn ${name}(list: List) ${writer.pick(['', '-> i64', '\nensures { result >= 0 }'])} {\nmatch list {\nList::Nil => ${writer.pick(['0', '1'])},\nList::Cons(n, rest) => ${value()},\n}\n}`;
  const refinement = `${writer.pick(['first', 'second'])}(self) ${writer.pick(['>= 0', '!= 5', '< 50'])}`;
  return [
    `enum List { Nil, Cons(i64, Tail) }`,
    `type Tail = List requires { ${refinement} };`,
    fn('first'),
    fn('second'),
  ].join('\n');
}
