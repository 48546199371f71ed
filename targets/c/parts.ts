// The time that a C compiler takes grows much faster than the length of a function, so a huge one is cut into parts.
// Each is a C function that starts at a label and gives the label at which to go on. They share a struct of variables.
import type { Label } from '../steps.js';

export interface Part {
  /** A label stands for itself, since it is written only if something goes there. */
  readonly lines: (string | Label)[];
  /** The labels that it goes to. */
  readonly targets: Set<Label>;
}

export function linesOf({ lines }: Part, isTarget: (label: Label) => boolean): string[] {
  return lines.flatMap((line) => (typeof line === 'string' ? [line] : isTarget(line) ? [`L${line}:;`] : []));
}

/** Defines `struct NAME_variables`, the parts, and `NAME_parts`, which gives the part for a label. */
export function defineParts(
  name: string,
  parts: readonly Part[],
  variables: readonly string[],
  first: Label,
): string[] {
  const placed = parts.map(({ lines }) => new Set(lines.filter((line) => typeof line === 'number')));
  const exits = parts.map(({ targets }, at) => [...targets].filter((label) => !placed[at].has(label)));
  const entered = new Set([first, ...exits.flat()]);
  const entries = placed.map((labels) => [...labels].filter((label) => entered.has(label)));
  const parameters = `(int depth, struct ${name}_variables *my, int label)`;
  const definitions = parts.flatMap((part, at) => [
    `OUTLINE int ${name}_part${at}${parameters} {`,
    '  int line = my->line;',
    `  switch (label) { ${entries[at].map((label) => `case ${label}: goto L${label};`).join(' ')} }`,
    ...linesOf(part, (label) => entered.has(label) || part.targets.has(label)),
    ...exits[at].map((label) => `L${label}: return my->line = line, ${label};`),
    'failed: __attribute__((unused));',
    '  return my->line = line, PART_FAILED;',
    '}',
  ]);
  const table = entries.flatMap((labels, at) => labels.map((label) => `  [${label}] = ${name}_part${at},`));
  return [
    ...[`struct ${name}_variables {`, '  int line;', ...variables, '};'],
    ...definitions,
    ...[`static int (*const ${name}_parts[])${parameters} = {`, ...table, '};'],
  ];
}
