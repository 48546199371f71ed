// Unicode case mapping for targets that have none of their own, read off the platform that the VM uses.

/** No character from here on has a case, and the only case-ignorable ones are in the plane of tags. */
const CASED_END = 0x20000;
const TAGS = [0xe0000, 0xe1000];

export interface CaseTables {
  /** A code point, then the one to three that it becomes. Sorted. */
  readonly upper: readonly (readonly number[])[];
  readonly lower: readonly (readonly number[])[];
  /** Where runs of characters start and end, in turn. They decide whether a sigma is final. */
  readonly cased: readonly number[];
  readonly ignorable: readonly number[];
}

function characters(from: number, to: number): string[] {
  return Array.from({ length: to - from }, (_, at) => String.fromCodePoint(from + at));
}

function codesOf(text: string): number[] {
  return [...text].map((character) => character.codePointAt(0) as number);
}

export function caseTables(): CaseTables {
  const all = [...characters(0, CASED_END), ...characters(TAGS[0], TAGS[1])];
  const changing = all.filter((character) => /\p{Changes_When_Casemapped}/u.test(character));
  const mappings = (change: (character: string) => string): number[][] =>
    changing.filter((each) => change(each) !== each).map((each) => codesOf(each + change(each)));
  const edges = (property: RegExp): number[] => {
    let inside = false;
    return all.filter((character) => inside !== (inside = property.test(character))).flatMap(codesOf);
  };
  return {
    upper: mappings((character) => character.toUpperCase()),
    lower: mappings((character) => character.toLowerCase()),
    cased: edges(/\p{Cased}/u),
    ignorable: edges(/\p{Case_Ignorable}/u),
  };
}
