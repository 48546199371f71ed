// Decides from the patterns alone whether a `match` covers every value, by the usual search of a pattern matrix.
// Tuples, enums and bools can be covered case by case; anything else, or a mix of kinds, needs a name or `_`.
import type { Match, Pattern } from '../syntax/ast.js';

/** Null stands for a pattern that takes anything. */
type Row = (Pattern | null)[];

/** One shape that a value can have. */
interface Shape {
  key: unknown;
  arity: number;
  show(parts: string[]): string;
}

/** A pattern for a value that no arm takes, such as `Light::Amber` or `(_, false)`. Arms with a guard do not count. */
export function missingCase({ arms }: Match): string | null {
  const rows = arms.filter(({ guard }) => !guard).map(({ pattern }) => [pattern]);
  return uncovered(rows, 1)?.[0] ?? null;
}

function takesAnything(pattern: Pattern | null): boolean {
  if (pattern?.kind === 'name') return pattern.target?.kind !== 'const';
  return !pattern || pattern.kind === 'wildcard';
}

function splitAlternatives(row: Row): Row[] {
  const [first] = row;
  if (first?.kind !== 'or') return [row];
  return first.alternatives.flatMap((alternative) => splitAlternatives([alternative, ...row.slice(1)]));
}

/** What the patterns of one type have in common; null where there is no end to its values. */
function familyOf(pattern: Pattern): unknown {
  if (pattern.kind === 'variant') return pattern.target?.owner ?? null;
  return pattern.kind === 'tuple' ? pattern.parts.length : pattern.kind === 'bool' ? 'bool' : null;
}

function keyOf(pattern: Pattern): unknown {
  return pattern.kind === 'variant' ? pattern.target?.variant : pattern.kind === 'bool' ? pattern.value : pattern.kind;
}

function shapesOf(pattern: Pattern): Shape[] {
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

function anything(count: number): string[] {
  return Array<string>(count).fill('_');
}

/** Values for `width` columns that no row takes, or null if there are none. */
function uncovered(matrix: Row[], width: number): string[] | null {
  const prefix: string[] = [];
  // A column that cannot be covered case by case is dropped in a loop, so that a wide tuple costs no stack.
  for (let rows = matrix; ;) {
    if (rows.length === 0) return [...prefix, ...anything(width - prefix.length)];
    if (rows.some((row) => row.every(takesAnything))) return null;
    rows = rows.flatMap(splitAlternatives);
    const heads = rows.map(([first]) => first).filter((first): first is Pattern => !takesAnything(first));
    const family = heads.length > 0 ? familyOf(heads[0]) : null;
    const shapes = family !== null && heads.every((head) => familyOf(head) === family) ? shapesOf(heads[0]) : [];
    const present = new Set(heads.map(keyOf));
    const absent = shapes.find(({ key }) => !present.has(key));
    if (shapes.length > 0 && !absent) {
      const rest = uncoveredShape(rows, shapes, width - prefix.length);
      return rest && [...prefix, ...rest];
    }
    prefix.push(absent ? absent.show(anything(absent.arity)) : '_');
    rows = rows.filter(([first]) => takesAnything(first)).map((row) => row.slice(1));
  }
}

function uncoveredShape(rows: Row[], shapes: Shape[], width: number): string[] | null {
  for (const { key, arity, show } of shapes) {
    const narrowed = rows.flatMap((row): Row[] => {
      const [first] = row;
      if (!first || takesAnything(first)) return [[...Array<null>(arity).fill(null), ...row.slice(1)]];
      return keyOf(first) === key ? [[...('parts' in first ? first.parts : []), ...row.slice(1)]] : [];
    });
    const found = uncovered(narrowed, arity + width - 1);
    if (found) return [show(found.slice(0, arity)), ...found.slice(arity)];
  }
  return null;
}
