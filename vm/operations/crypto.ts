// MC_48 to MC_55, on the platform's algorithms.
import { Fault } from '../fault.js';
import type { Algorithms } from '../host.js';
import { world } from '../io/descriptors.js';
import { decodeUtf8, encodeUtf8, fromBase64, fromHex, joinBytes, toBase64, toHex } from '../io/encoding.js';
import { currentRun, spend } from '../meter.js';
import { saturate } from '../values/integer.js';
import { scan, toStr } from '../values/text.js';
import type { Int, Str } from '../values/value.js';
import { define } from './operation.js';

const NONCE_BYTES = 12;
const TAG_BYTES = 16;
const DIGEST_STEPS = 50;
const SIGNATURE_STEPS = 2000;

function algorithms(steps: number): Algorithms {
  spend(steps);
  return currentRun().host.algorithms;
}

function bytesOf(s: Str): Uint8Array {
  return encodeUtf8(scan(s));
}

function digest(s: Str): Uint8Array {
  return algorithms(DIGEST_STEPS).sha256(bytesOf(s));
}

function encrypt(key: Str, s: Str): Str {
  const nonce = world().randomBytes(NONCE_BYTES);
  return toStr(toBase64(joinBytes([nonce, algorithms(DIGEST_STEPS).encrypt(digest(key), nonce, bytesOf(s))])));
}

function decrypt(key: Str, s: Str): Str {
  const sealed = fromBase64(scan(s));
  const opened =
    sealed !== undefined && sealed.length >= NONCE_BYTES + TAG_BYTES
      ? algorithms(DIGEST_STEPS).decrypt(digest(key), sealed.subarray(0, NONCE_BYTES), sealed.subarray(NONCE_BYTES))
      : undefined;
  const text = opened && decodeUtf8(opened);
  if (text === undefined) throw new Fault('F_IO', 'cannot decrypt: the key is wrong or the text was changed');
  return toStr(text);
}

/** Draws again from the uneven top of the range, so that every result is equally likely. */
function random(bound: Int): Int {
  if (bound <= 0) throw new Fault('F_INDEX', `the bound ${bound} is not positive`);
  const n = BigInt(bound);
  const fair = 2n ** 64n - (2n ** 64n % n);
  for (;;) {
    const drawn = BigInt(`0x${toHex(world().randomBytes(8))}`);
    if (drawn < fair) return saturate(drawn % n);
  }
}

function sign(seedHex: Str, s: Str): string {
  const seed = fromHex(scan(seedHex), 32);
  if (seed === undefined) throw new Fault('F_IO', 'the seed is not 64 hex digits');
  return toHex(algorithms(SIGNATURE_STEPS).sign(seed, bytesOf(s)));
}

function verify(publicHex: Str, s: Str, signatureHex: Str): number {
  const [key, signature] = [fromHex(scan(publicHex), 32), fromHex(scan(signatureHex), 64)];
  return key && signature && algorithms(SIGNATURE_STEPS).verify(key, bytesOf(s), signature) ? 1 : 0;
}

const SHA256 = {
  types: 'string -> string',
  doc: 'SHA-256 of the UTF-8 bytes, in hex.',
  run: (s: Str) => toHex(digest(s)),
};

export const CRYPTO_MONOMERS = define('monomer', [
  { usage: 'MC_48.HASH(s)', facilities: ['SHA-256'], ...SHA256 },
  {
    usage: 'MC_49.HMAC(key, s)',
    facilities: ['SHA-256'],
    types: 'string, string -> string',
    doc: 'HMAC-SHA-256, in hex.',
    run: (key: Str, s: Str) => toHex(algorithms(DIGEST_STEPS).hmacSha256(bytesOf(key), bytesOf(s))),
  },
  {
    usage: 'MC_50.ENCRYPT(key, s)',
    facilities: ['SHA-256', 'AES-GCM'],
    neverFaults: true,
    types: 'string, string -> string',
    effects: ['random'],
    doc: 'AES-256-GCM under SHA-256(key): base64 of a random 12-byte nonce, the ciphertext and a 16-byte tag.',
    run: encrypt,
  },
  {
    usage: 'MC_51.DECRYPT(key, s)',
    facilities: ['SHA-256', 'AES-GCM'],
    types: 'string, string -> string',
    doc: 'Undoes `ENCRYPT`; `F_IO` on a wrong key or changed text.',
    run: decrypt,
  },
  { usage: 'MC_52.SHA256(s)', aliasOf: 'MC_48.HASH', facilities: ['SHA-256'], ...SHA256 },
  {
    usage: 'MC_53.RAND(n)',
    facilities: ['random bytes'],
    types: 'i64 -> i64',
    effects: ['random'],
    doc: 'A uniform random integer from 0 to `n - 1`.',
    run: random,
  },
  {
    usage: 'MC_54.SIGN(seed_hex, s)',
    facilities: ['Ed25519'],
    types: 'string, string -> string',
    doc: 'The Ed25519 signature, in hex.',
    run: sign,
  },
  {
    usage: 'MC_55.VERIFY(public_hex, s, signature_hex)',
    facilities: ['Ed25519'],
    neverFaults: true,
    types: 'string, string, string -> i64',
    doc: '1 if the Ed25519 signature is right, else 0.',
    run: verify,
  },
]);
