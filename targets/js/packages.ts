import type { Facility } from '../../vm/operations/traits.js';

/** Packages that a compiled module carries only if one of its operations needs one of the `facilities`. */
export const PACKAGES: readonly { readonly modules: readonly string[]; readonly facilities: readonly Facility[] }[] = [
  {
    modules: ['@noble/hashes/hmac.js', '@noble/hashes/sha2.js', '@noble/hashes/utils.js'],
    facilities: ['SHA-256', 'random bytes'],
  },
  { modules: ['@noble/ciphers/aes.js'], facilities: ['AES-GCM'] },
  { modules: ['@noble/curves/ed25519.js'], facilities: ['Ed25519'] },
  { modules: ['re2js'], facilities: ['regular expressions'] },
];
