// Decides from the patterns alone whether a `match` covers every value, by the usual search of a pattern matrix.
// Tuples, arrays, enums and bools can be covered case by case; anything else, or a mix of kinds, needs a name or `_`.
//
// The question is as hard as satisfiability, so the search has a budget in proportion to the patterns. It pays for each
// row before building it. selfhost/resolve/exhaustive.pcd counts alike, so both compilers give up on the same matches.
import type { ArrayPattern, Match, Pattern } from '../syntax/ast.js';

/** Null stands for a pattern that takes anything. */
type Row = (Pattern | null)[];

/** One shape that a value can have. */
interface Shape {
  key: unknown;
  arity: number;
  show(parts: string[]): string;
}

/** The answer for a `match` whose budget ran out. */
export const UNDECIDED = '?';

const CELLS_PER_PATTERN = 512;
const MAX_CELLS = 8_000_000;

/** What a row costs beside its cells. */
const ROW_COST = 4;

/** In cells of the matrix. */
interface Budget {
  left: number;
}

/** The checker asks on each of its walks, and the emitter once more. */
const answers = new WeakMap<Match, string | null>();

/** A pattern for a value that no arm takes, such as `Light::Amber` or `(_, false)`. Arms with a guard do not count. */
export function missingCase(match: Match): string | null {
  let answer = answers.get(match);
  if (answer === undefined) answers.set(match, (answer = findMissing(match)));
  return answer;
}

function findMissing({ arms }: Match): string | null {
  const rows = arms.filter(({ guard }) => !guard).map(({ pattern }) => [pattern]);
  const patterns = rows.reduce((sum, [pattern]) => sum + countPatterns(pattern), 0);
  const budget = { left: Math.min(patterns * CELLS_PER_PATTERN, MAX_CELLS) };
  const pending: Search[] = [{ rows, chosen: null }];
  for (let search = pending.pop(); search; search = pending.pop()) {
    if (search.rows.length === 0) return show(search.chosen);
    if (!search.rows.some((row) => row.every(takesAnything)))
      for (const each of narrow(search, budget).reverse()) pending.push(each);
    if (budget.left < 0) return UNDECIDED;
  }
  return null;
}

function countPatterns(pattern: Pattern): number {
  const inner = pattern.kind === 'or' ? pattern.alternatives : 'parts' in pattern ? pattern.parts : [];
  return inner.reduce((sum, each) => sum + countPatterns(each), 1);
}

function takesAnything(pattern: Pattern | null): boolean {
  if (pattern?.kind === 'name') return pattern.target?.kind !== 'const';
  return !pattern || pattern.kind === 'wildcard';
}

function alternativesOf(pattern: Pattern | null): Row {
  return pattern?.kind === 'or' ? pattern.alternatives.flatMap(alternativesOf) : [pattern];
}

function splitAlternatives(row: Row): Row[] {
  return row[0]?.kind === 'or' ? alternativesOf(row[0]).map((first) => row.with(0, first)) : [row];
}

/** What the patterns of one type have in common; null where there is no end to its values. */
function familyOf(pattern: Pattern): unknown {
  if (pattern.kind === 'variant') return pattern.target?.owner ?? null;
  if (pattern.kind === 'tuple') return pattern.parts.length;
  if (pattern.kind === 'bool' || pattern.kind === 'array') return pattern.kind;
  pattern.kind satisfies 'range' | 'int' | 'float' | 'string' | 'name' | 'wildcard' | 'or';
  return null;
}

function keyOf(pattern: Pattern): unknown {
  if (pattern.kind === 'array') return pattern.parts.length;
  return pattern.kind === 'variant' ? pattern.target?.variant : pattern.kind === 'bool' ? pattern.value : pattern.kind;
}

/** The length from which on none of these patterns can tell longer arrays apart. */
function longestLength(patterns: readonly ArrayPattern[]): number {
  let [exact, before, after] = [0, 0, 0];
  for (const { parts, restAt } of patterns) {
    if (restAt < 0) exact = Math.max(exact, parts.length + 1);
    else [before, after] = [Math.max(before, restAt), Math.max(after, parts.length - restAt - 1)];
  }
  return Math.max(exact, before + after);
}

/** A row that starts with `[a, ..]` stands for one row for each length up to `longest`. */
function splitLengths(row: Row, longest: number): Row[] {
  const [first] = row;
  if (first?.kind !== 'array' || first.restAt < 0) return [row];
  const any: Pattern = { kind: 'wildcard', start: first.start, end: first.end };
  const [before, after] = [first.parts.slice(0, first.restAt), first.parts.slice(first.restAt + 1)];
  return Array.from({ length: longest - before.length - after.length + 1 }, (_, more) =>
    row.with(0, { ...first, restAt: -1, parts: [...before, ...Array<Pattern>(more).fill(any), ...after] }),
  );
}

function shapesOf(pattern: Pattern, longest: number): Shape[] {
  if (pattern.kind === 'array') {
    return Array.from({ length: longest + 1 }, (_, arity) => ({
      key: arity,
      arity,
      show: (parts) => `[${(arity === longest ? [...parts, '..'] : parts).join(', ')}]`,
    }));
  }
  if (pattern.kind === 'tuple') {
    const show = (parts: string[]): string => `(${parts.join(', ')}${parts.length === 1 ? ',' : ''})`;
    return [{ key: 'tuple', arity: pattern.parts.length, show }];
  }
  if (pattern.kind !== 'variant') return [true, false].map((key) => ({ key, arity: 0, show: () => String(key) }));
  const { module, name } = pattern.path;
  const owner = module ? `${module.text}.${name.text}` : name.text;
  return (pattern.target?.owner.variants ?? []).map((variant) => ({
    key: variant,
    arity: variant.fields.length,
    show: (parts) => `${owner}::${variant.name.text}${parts.length > 0 ? `(${parts.join(', ')})` : ''}`,
  }));
}

/** The values that are still to be tried: those that begin with `chosen`, and the rows that could take them. */
interface Search {
  rows: Row[];
  chosen: Choice | null;
}

/** A list, latest first, of the shapes given to the columns from the left; null leaves a column free. */
interface Choice {
  shape: Shape | null;
  /** Whether the shape's parts got no columns, since no row asks about them. */
  isWhole: boolean;
  earlier: Choice | null;
}

/** Splits a search by what its first column can be. */
function narrow({ rows: matrix, chosen: earlier }: Search, budget: Budget): Search[] {
  const rowCost = matrix[0].length + ROW_COST;
  for (const [first] of matrix) budget.left -= alternativesOf(first).length * rowCost;
  if (budget.left < 0) return [];
  const alternatives = matrix.flatMap(splitAlternatives);
  const arrays = alternatives.flatMap(([first]) => (first?.kind === 'array' ? first : []));
  const longest = longestLength(arrays);
  for (const { parts, restAt } of arrays)
    if (restAt >= 0) budget.left -= (longest - parts.length + 2) * (longest + rowCost);
  if (budget.left < 0) return [];
  const rows = alternatives.flatMap((row) => splitLengths(row, longest));
  const general = rows.filter(([first]) => takesAnything(first)).map((row) => row.slice(1));
  const specific = new Map<unknown, Row[]>();
  const heads: Pattern[] = [];
  for (const [first, ...rest] of rows) {
    if (!first || takesAnything(first)) continue;
    heads.push(first);
    if (!specific.has(keyOf(first))) specific.set(keyOf(first), []);
    specific.get(keyOf(first))?.push([...('parts' in first ? first.parts : []), ...rest]);
  }
  const family = heads.length > 0 ? familyOf(heads[0]) : null;
  const shapes = family !== null && heads.every((head) => familyOf(head) === family) ? shapesOf(heads[0], longest) : [];
  const absent = shapes.find(({ key }) => !specific.has(key));
  if (absent || shapes.length === 0)
    return [{ rows: general, chosen: { shape: absent ?? null, isWhole: true, earlier } }];
  for (const { arity } of shapes) budget.left -= general.length * (arity + rowCost);
  if (budget.left < 0) return [];
  return shapes.map((shape) => ({
    rows: [
      ...(specific.get(shape.key) ?? []),
      ...general.map((row) => [...Array<null>(shape.arity).fill(null), ...row]),
    ],
    chosen: { shape, isWhole: false, earlier },
  }));
}

/** Builds the pattern from the right, where the columns that were never reached are free. */
function show(chosen: Choice | null): string {
  const built: string[] = [];
  for (let choice = chosen; choice; choice = choice.earlier) {
    const { shape, isWhole } = choice;
    const parts = Array.from({ length: shape?.arity ?? 0 }, () => (isWhole ? '_' : (built.pop() ?? '_')));
    built.push(shape?.show(parts) ?? '_');
  }
  return built.pop() ?? '_';
}
