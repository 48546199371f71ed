import type * as Crypto from 'node:crypto';
import type * as Re2 from 're2js';
import type { Algorithms } from '../../vm/host.js';
import { loadLater } from './load-later.js';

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

const MAX_KEPT_PATTERNS = 64;
const patterns = new Map<string, Re2.RE2JS | null>();

function compiled(pattern: string): Re2.RE2JS | null {
  let regex = patterns.get(pattern);
  if (regex !== undefined) return regex;
  const { RE2JS, RE2JSException } = loadLater<typeof Re2>('re2js');
  try {
    regex = RE2JS.compile(pattern);
  } catch (error) {
    if (!(error instanceof RE2JSException)) throw error;
    regex = null;
  }
  if (patterns.size === MAX_KEPT_PATTERNS) patterns.clear();
  patterns.set(pattern, regex);
  return regex;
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
  search: (pattern, text) => compiled(pattern)?.matcher(text).find(),
};
