// What a tool server says reaches generated PCD and the terminal only through these.

/** On one line, without what could steer a terminal or reorder the line. */
export function plain(text: string): string {
  return text.replace(/[\p{Cc}\p{Surrogate}\p{Zl}\p{Zp}\p{Bidi_Control}\uFEFF]/gu, ' ');
}

export function linesOf(text: string): string[] {
  return text.split(/\r\n?|\n/).map((line) => plain(line).trimEnd());
}

export function docComment(text: string, indent = ''): string {
  return linesOf(text)
    .map((line) => `${indent}/// ${line}`.trimEnd() + '\n')
    .join('');
}

/** Letters, digits and single underscores, with none at either end. It may be empty, or start with a digit. */
export function wordOf(name: string): string {
  return name.replace(/[^A-Za-z0-9]+/g, '_').replace(/^_|_$/g, '');
}

/** Adds `wanted` to `taken`, with a number if need be. */
export function claim(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let count = 2; taken.has(name); count++) name = `${wanted}_${count}`;
  taken.add(name);
  return name;
}
