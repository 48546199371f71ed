/**
 * The list with one more item; the one that was given must not be used again. `push` makes room for seventeen at once,
 * and most lists in a syntax tree or a BIR program never get a fourth, so short ones are copied instead.
 */
export function appended<T>(list: T[], item: T): T[] {
  if (list.length === 0) return [item];
  if (list.length === 1) return [list[0], item];
  if (list.length === 2) return [list[0], list[1], item];
  list.push(item);
  return list;
}
