// The user's own programs, in the browser's storage. Editing an example or a linked program starts a new draft, so
// opening one never replaces a draft.
import { type Sketch, sketchOf } from '../sketch.js';

const PREFIX = 'brikc-playground/draft/';
const VERSION = 1;

export interface Draft {
  key: string;
  /** When it was last saved, in milliseconds. */
  time: number;
  sketch: Sketch;
  /** As it stands in the storage. */
  stored: string;
}

/** What cannot be read is left alone, since a newer playground may have written it. */
function draftAt(key: string): Draft[] {
  try {
    const stored = localStorage.getItem(key) as string;
    const { version, time, ...rest } = JSON.parse(stored) as { version: unknown; time: unknown };
    const sketch = sketchOf(rest);
    return version === VERSION && typeof time === 'number' && sketch ? [{ key, time, sketch, stored }] : [];
  } catch {
    return [];
  }
}

/** The newest first. None if the browser forbids storage. */
export function drafts(): Draft[] {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    return keys.flatMap(draftAt).sort((a, b) => b.time - a.time);
  } catch {
    return [];
  }
}

/** Replaces `earlier`, unless another tab has changed it. Throws if the storage is full or forbidden. */
export function saveDraft(sketch: Sketch, earlier: Draft | undefined): Draft {
  const time = Date.now();
  const isOurs = earlier !== undefined && localStorage.getItem(earlier.key) === earlier.stored;
  const key = isOurs ? earlier.key : `${PREFIX}${time}-${Math.random().toString(36).slice(2)}`;
  const stored = JSON.stringify({ version: VERSION, time, ...sketch });
  localStorage.setItem(key, stored);
  return { key, time, sketch, stored };
}

/** Spares what another tab has saved in its place, which the user has not seen here. */
export function deleteDraft({ key, stored }: Draft): void {
  if (localStorage.getItem(key) === stored) localStorage.removeItem(key);
}

export function titleOf({ sketch, time }: Draft): string {
  const name = /^PC\s+(\w+)/m.exec(sketch.source)?.[1] ?? 'untitled';
  return `${name}, ${new Date(time).toLocaleString(undefined, { month: 'short', day: 'numeric', hour: 'numeric', minute: '2-digit' })}`;
}
