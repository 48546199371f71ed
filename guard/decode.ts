import type { Action } from '../host/policy/judge.js';
import { decodeMarked, joinBytes } from '../vm/io/encoding.js';

export function decodeAction(pieces: Uint8Array[]): Action {
  const text = decodeMarked(joinBytes(pieces));
  return text === undefined ? { problem: 'is not UTF-8 text, nor UTF-16 with a BOM' } : { text };
}
