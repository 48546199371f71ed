// Which program a record belongs to. The hash of its BIR changes with the library and the emitter, so a record also
// holds the hashes of the user's own files.
import { hashOf } from '../node/algorithms.js';
import type { Loaded } from '../node/load-program.js';
import type { Header } from './format.js';

export type Identity = Required<Pick<Header, 'bir_sha256' | 'sources'>>;

export type Match =
  | { readonly kind: 'same' }
  /** `unknown` is for a record of version 1, which cannot tell an edited program from a newer brikc. */
  | { readonly kind: 'changed' | 'unknown'; readonly difference: string };

export function identityOf({ bir, sources }: Pick<Loaded, 'bir' | 'sources'>): Identity {
  return { bir_sha256: hashOf(bir), sources: Object.fromEntries(sources.map(({ id, text }) => [id, hashOf(text)])) };
}

export function matchOf({ bir_sha256: hash, sources }: Header, now: Identity): Match {
  if (hash === now.bir_sha256) return { kind: 'same' };
  const difference = 'its BIR has another hash';
  if (sources === undefined) return { kind: 'unknown', difference };
  const [before, after] = [Object.keys(sources), Object.keys(now.sources)];
  if (before.length === 0 || after.length === 0) return { kind: 'changed', difference };
  const edited = [...new Set([...before, ...after])].filter((id) => sources[id] !== now.sources[id]);
  if (edited.length === 0) return { kind: 'same' };
  return { kind: 'changed', difference: `the hash differs for ${edited.map((id) => JSON.stringify(id)).join(', ')}` };
}
