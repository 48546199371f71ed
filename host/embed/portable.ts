// The platform of browsers and other runtimes without Node's modules: no files, no processes and no view of the heap.
import { gcm } from '@noble/ciphers/aes.js';
import { ed25519 } from '@noble/curves/ed25519.js';
import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { randomBytes } from '@noble/hashes/utils.js';
import * as re2 from 're2js';
import { deviceServices } from '../devices/devices.js';
import type { Platform } from './platform.js';
import { searchWith } from './search.js';

function unless<T>(call: () => T, fallback: T): T {
  try {
    return call();
  } catch {
    return fallback;
  }
}

export const PLATFORM: Platform = {
  algorithms: {
    sha256: (data) => sha256(data),
    hmacSha256: (key, data) => hmac(sha256, key, data),
    encrypt: (key, nonce, data) => gcm(key, nonce).encrypt(data),
    decrypt: (key, nonce, sealed) => unless<Uint8Array | undefined>(() => gcm(key, nonce).decrypt(sealed), undefined),
    sign: (seed, data) => ed25519.sign(data, seed),
    verify: (key, data, signature) => unless(() => ed25519.verify(signature, data, key, { zip215: false }), false),
    search: searchWith(() => re2),
  },
  gauges: { now: () => performance.now(), memoryInUse: () => undefined, memoryCapacity: () => Infinity },
  randomBytes: (count) => randomBytes(count),
  grant({ read = [], write = [], env = [], net = [], process: commands }, denied) {
    if (read.length + write.length + env.length + net.length === 0 && !commands) return denied;
    throw new Error('permissions need Node: there are no files, variables, hosts or processes to grant here');
  },
  services: (_permissions, setting) => deviceServices(setting),
  openProgram() {
    throw new Error('compileFile needs Node: pass the text to compile instead');
  },
};
