// A sketch is a program with all that the user has typed for it. Examples, links and drafts are sketches.

/** The program's name in diagnostics and faults. */
export const ENTRY = 'main.pcd';

/** Of a sketch's JSON, in a link, and of a program that is sent to be proved. */
export const MAX_SKETCH_BYTES = 2 ** 20;

export const VIEWS = ['run', 'policy', 'proofs', 'certificate', 'bir', 'bootstrap'] as const;
export type View = (typeof VIEWS)[number];

/** `args` and `history` have an entry on each line. */
export const TEXT_FIELDS = ['stdin', 'args', 'action', 'history'] as const;

export interface Sketch extends Record<(typeof TEXT_FIELDS)[number], string> {
  source: string;
  /** The text of each input of the circuit, as `--input` takes it. */
  inputs: Record<string, string>;
  view: View;
}

export const BLANK: Sketch = { source: '', inputs: {}, stdin: '', args: '', action: '', history: '', view: 'run' };

export function linesOf(text: string): string[] {
  return text === '' ? [] : text.replace(/\n$/, '').split('\n');
}

/** Checks stored data. Only `source` is required. Undefined if it is no sketch. */
export function sketchOf(data: unknown): Sketch | undefined {
  if (typeof data !== 'object' || data === null || !('source' in data)) return undefined;
  const { source, inputs, stdin, args, action, history, view } = { ...BLANK, ...data } as Sketch;
  if (typeof inputs !== 'object' || inputs === null || Array.isArray(inputs) || !VIEWS.includes(view)) return undefined;
  const texts: unknown[] = [source, stdin, args, action, history, ...Object.values(inputs)];
  if (texts.some((text) => typeof text !== 'string')) return undefined;
  return { source, inputs, stdin, args, action, history, view };
}
