// Takes JSON apart as text. Parsing a message and writing it again would change long numbers, and would hide a
// repeated key, of which the server might take the other one.
import { type Node, parseTree } from 'jsonc-parser';

export type Members = Map<string, string>;

function textOf(text: string, { offset, length }: Node): string {
  return text.slice(offset, offset + length);
}

function foldCase(key: string): string {
  return key.toUpperCase().toLowerCase();
}

/** Throws if two keys of an object differ only in case, since a server may take the one that the policy did not read. */
export function demandDistinctKeys(object: object): void {
  const seen = new Set<string>();
  for (const key of Object.keys(object)) {
    if (seen.has(foldCase(key))) throw new Error(`the key ${JSON.stringify(key)} is ambiguous`);
    seen.add(foldCase(key));
  }
}

/** The text of each element of a valid JSON array. */
export function elementsOf(text: string): string[] {
  return (parseTree(text)?.children ?? []).map((node) => textOf(text, node));
}

/**
 * The text of each member of a valid JSON object. Throws if a key is repeated, or is one of `known` in another case,
 * which some servers accept.
 */
export function membersOf(text: string, known: readonly string[]): Members {
  const tree = parseTree(text);
  if (tree?.type !== 'object') throw new Error('an object is expected');
  const members: Members = new Map();
  for (const property of tree.children ?? []) {
    const [{ value: key }, value] = property.children as [{ value: string }, Node];
    const folded = foldCase(key);
    if (members.has(key) || (folded !== key && known.includes(folded)))
      throw new Error(`the key ${JSON.stringify(key)} is ambiguous`);
    members.set(key, textOf(text, value));
  }
  return members;
}

export function objectText(members: Iterable<readonly [string, string | undefined]>): string {
  const present = [...members].filter(([, value]) => value !== undefined);
  return `{${present.map(([key, value]) => `${JSON.stringify(key)}:${value}`).join(',')}}`;
}
