// Which program a record or a saved run belongs to. The hash of its BIR changes with the library and the emitter, so a record also
// holds the hashes of the user's own files.
import type { Algorithms } from '../../vm/host.js';
import { encodeUtf8, toHex } from '../../vm/io/encoding.js';
import type { Header } from './format.js';

export type Identity = Required<Pick<Header, 'bir_sha256' | 'sources'>>;

export type Match =
  | { readonly kind: 'same' }
  /** `unknown` is for a record of version 1, which cannot tell an edited program from a newer brikc. */
  | { readonly kind: 'changed' | 'unknown'; readonly difference: string };

export interface SourceText {
  readonly id: string;
  readonly text: string;
}

export function ownSources<T extends SourceText>(sources: readonly T[]): T[] {
  return sources.filter(({ id }) => !id.startsWith('stdlib/'));
}

export function identityOf(
  { bir, sources }: { bir: string; sources: readonly SourceText[] },
  { sha256 }: Algorithms,
): Identity {
  const hashOf = (text: string): string => toHex(sha256(encodeUtf8(text)));
  return { bir_sha256: hashOf(bir), sources: Object.fromEntries(sources.map(({ id, text }) => [id, hashOf(text)])) };
}

export function matchOf({ bir_sha256: hash, sources }: Pick<Header, keyof Identity>, now: Identity): Match {
  if (hash === now.bir_sha256) return { kind: 'same' };
  const difference = 'its BIR has another hash';
  if (sources === undefined) return { kind: 'unknown', difference };
  const [before, after] = [Object.keys(sources), Object.keys(now.sources)];
  if (before.length === 0 || after.length === 0) return { kind: 'changed', difference };
  const edited = [...new Set([...before, ...after])].filter((id) => sources[id] !== now.sources[id]);
  if (edited.length === 0) return { kind: 'same' };
  return { kind: 'changed', difference: `the hash differs for ${edited.map((id) => JSON.stringify(id)).join(', ')}` };
}
