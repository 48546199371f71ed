// The algorithms that the VM asks its host for, such as hashes, ciphers and signatures, as Node provides them.
import type * as Crypto from 'node:crypto';
import type * as Re2 from 're2js';
import { patternSize, searchWith } from '../embed/search.js';
import type { Algorithms } from '../../vm/host.js';
import { currentRun, millisecondsLeft, timeUsedUp } from '../../vm/meter.js';
import { loadLater, loadPackageLater } from './load-later.js';
import { isTimed } from './streams.js';
import { withinTime } from './watchdog.js';

let cryptoModule: typeof Crypto | undefined;

export function crypto(): typeof Crypto {
  return (cryptoModule ??= loadLater<typeof Crypto>('node:crypto'));
}

/** Node takes Ed25519 keys only in DER, which is these prefixes (RFC 8410) and the 32 bytes. */
const PRIVATE_KEY_PREFIX = '302e020100300506032b657004220420';
const PUBLIC_KEY_PREFIX = '302a300506032b6570032100';
const TAG_BYTES = 16;

function der(prefix: string, key: Uint8Array): Buffer {
  return Buffer.concat([Buffer.from(prefix, 'hex'), key]);
}

/** Pattern size times text length up to which a search is too short to need a watchdog. */
const SHORT_SEARCH = 1 << 18;

/** A search that the run's time limit can cut short. The argument loads re2js. */
export function watchedSearch(load: () => typeof Re2): Algorithms['search'] {
  const search = searchWith(load);
  return (pattern, text) => {
    if (!isTimed() || patternSize(pattern) * (text.length + 64) <= SHORT_SEARCH) return search(pattern, text);
    // Loading a module must not be cut short.
    load();
    const run = currentRun();
    const finished = withinTime(millisecondsLeft(run), () => search(pattern, text));
    if (finished === undefined) throw timeUsedUp(run.limits.milliseconds);
    return finished.result;
  };
}

export function randomBytes(count: number): Uint8Array {
  return crypto().randomBytes(count);
}

export const NODE_ALGORITHMS: Algorithms = {
  sha256: (data) => crypto().createHash('sha256').update(data).digest(),
  hmacSha256: (key, data) => crypto().createHmac('sha256', key).update(data).digest(),
  encrypt(key, nonce, data) {
    const cipher = crypto().createCipheriv('aes-256-gcm', key, nonce);
    return Buffer.concat([cipher.update(data), cipher.final(), cipher.getAuthTag()]);
  },
  decrypt(key, nonce, sealed) {
    const cipher = crypto().createDecipheriv('aes-256-gcm', key, nonce).setAuthTag(sealed.subarray(-TAG_BYTES));
    try {
      return Buffer.concat([cipher.update(sealed.subarray(0, -TAG_BYTES)), cipher.final()]);
    } catch {
      return undefined;
    }
  },
  sign: (seed, data) => crypto().sign(null, data, { key: der(PRIVATE_KEY_PREFIX, seed), format: 'der', type: 'pkcs8' }),
  verify: (publicKey, data, signature) =>
    crypto().verify(null, data, { key: der(PUBLIC_KEY_PREFIX, publicKey), format: 'der', type: 'spki' }, signature),
  search: watchedSearch(() => loadPackageLater<typeof Re2>('re2js')),
};

/** In hex. It names a program's BIR in records and logs. */
export function hashOf(text: string): string {
  return crypto().createHash('sha256').update(text).digest('hex');
}
