// Conditions on a function's parameters that might close a refuted obligation, the most specific first.
import { I64_MAX, I64_MIN } from '../vm/values/integer.js';
import type { Call, CircuitDecl, Expr, FunctionDecl } from '../compiler/syntax/ast.js';
import type { Source, Span } from '../compiler/syntax/source.js';
import type { Obligation } from './report.js';

type Decl = FunctionDecl | CircuitDecl;

/** Fields that lead out of a tree, to what the resolver found. */
const RESOLVED = new Set(['target', 'frame', 'variable', 'source']);

function expressionsIn(root: object): Expr[] {
  const nodes = [root];
  for (const node of nodes) {
    for (const [key, value] of Object.entries(node))
      if (!RESOLVED.has(key) && typeof value === 'object' && value !== null) nodes.push(value as object);
  }
  return nodes.filter((node): node is Expr => 'kind' in node);
}

const oneLine = (source: Source, span: Span): string => source.textOf(span).replace(/\s*\n\s*/g, ' ');

/** The callee's `requires`, with the arguments in place of its parameters. */
function requirementsOf(source: Source, { callee: { target }, args }: Call): string[] {
  if (target?.kind !== 'function') return [];
  const argument = (at: number): string =>
    /^(binary|logical)$/.test(args[at].kind) ? `(${oneLine(source, args[at])})` : oneLine(source, args[at]);
  return target.requires.map(({ condition }) => {
    const reads = target.params.flatMap(({ name, variable }, at) =>
      (variable?.reads ?? []).map((start) => ({ start, end: start + name.text.length, at })),
    );
    let [text, from] = ['', condition.start];
    for (const { start, end, at } of reads
      .filter(({ start }) => start >= condition.start && start < condition.end)
      .sort((a, b) => a.start - b.start)) {
      text += target.source.text.slice(from, start) + argument(at);
      from = end;
    }
    return text + oneLine(target.source, { start: from, end: condition.end });
  });
}

/** What the expression itself demands. One that names a local variable will not compile, and is dropped then. */
function demandsOf(source: Source, expr: Expr): string[] {
  const text = (span: Span): string => oneLine(source, span);
  const inRange = (whole: string, key: string): string[] => [
    `len(${whole}) > ${key}`,
    `${key} >= 0 && ${key} < len(${whole})`,
    `has(${whole}, ${key})`,
  ];
  if (expr.kind === 'binary') {
    const divisors = expr.links.filter(({ operator }) => operator === '/' || operator === '%');
    return divisors.map(
      ({ operand }) =>
        `${text(operand.kind === 'group' && operand.inner.kind === 'binary' && /^[-+*]$/.test(operand.inner.links[0].operator) ? operand.inner : operand)} != 0`,
    );
  }
  if (expr.kind === 'postfix') {
    return expr.steps.flatMap((step) =>
      step.kind === 'index' ? inRange(text({ start: expr.start, end: step.start }), text(step.index)) : [],
    );
  }
  if (expr.kind !== 'call') return [];
  const name = expr.callee.target?.kind === 'builtin' ? expr.callee.target.name : '';
  const args = expr.args.map(text);
  if (name.startsWith('assert')) return [name === 'assert' ? args[0] : `${args[0]} == ${args[1]}`];
  return /^(get|set|remove|char_at)$/.test(name) ? inRange(args[0], args[1]) : requirementsOf(source, expr);
}

/** The integers that a condition can speak of, going by what the counterexample gave each parameter. */
function quantitiesOf(inputs: Record<string, string>): { integers: string[]; lengths: string[] } {
  const entries = Object.entries(inputs);
  const fieldsOf = ([name, value]: [string, string]): string[] =>
    /^\w+ \{[^{]*\}$/.test(value)
      ? [...value.matchAll(/(\w+): -?\d+[, ]/g)].map(([, field]) => `${name}.${field}`)
      : [];
  return {
    integers: entries.flatMap((entry) => (/^-?\d+$/.test(entry[1]) ? entry[0] : fieldsOf(entry))),
    lengths: entries.filter(([, value]) => /^["[#]/.test(value)).map(([name]) => `len(${name})`),
  };
}

export function candidatesFor(decl: Decl, obligation: Obligation & { status: 'refuted' }): string[] {
  const { source } = decl;
  const isInLine = ({ start, end }: Span): boolean =>
    source.lineAt(start) <= obligation.line && obligation.line <= source.lineAt(end);
  const demands = expressionsIn(decl.body)
    .filter(isInLine)
    .flatMap((expr) => demandsOf(source, expr));
  const { integers, lengths } = quantitiesOf(obligation.counterexample.inputs);
  const all = [...integers, ...lengths];
  const pairs = all.flatMap((a) => all.filter((b) => b !== a).map((b) => [a, b]));
  const constants = expressionsIn(decl.kind === 'function' ? decl.ensures : []).flatMap((expr) =>
    expr.kind === 'int' && !/^-?[01]$/.test(expr.value) ? expr.value : [],
  );
  const each = (names: readonly string[], ...tests: string[]): string[] =>
    tests.flatMap((test) => names.map((name) => `${name} ${test}`));
  return [
    ...new Set([
      ...demands,
      ...each(integers, `< ${I64_MAX}`, `> ${I64_MIN}`, '!= 0', '>= 0'),
      ...each(lengths, '> 0'),
      ...['!=', '<=', '<'].flatMap((relation) => pairs.map(([a, b]) => `${a} ${relation} ${b}`)),
      ...each(integers, '> 0'),
      ...each(all, ...[...new Set(constants)].slice(0, 6).flatMap((n) => [`<= ${n}`, `< ${n}`, `>= ${n}`])),
      ...each(integers, '<= 1_000_000_000', '>= -1_000_000_000'),
    ]),
  ];
}
