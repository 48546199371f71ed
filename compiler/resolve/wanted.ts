import type { Definition } from '../syntax/symbols.js';

/** What a place in the text calls for, and the kinds of definition that will do. */
const WANTED = {
  name: ['function', 'builtin', 'const'],
  function: ['function', 'builtin', 'const'],
  method: ['function', 'builtin'],
  constant: ['const'],
  struct: ['struct'],
  enum: ['enum'],
  type: ['struct', 'enum', 'type'],
} as const;

export type Wanted = keyof typeof WANTED;

export type Found<W extends Wanted> = Extract<Definition, { kind: (typeof WANTED)[W][number] }>;

export function fits(definition: Definition, wanted: Wanted): boolean {
  return (WANTED[wanted] as readonly string[]).includes(definition.kind);
}
