/** Packages that a compiled module carries only if it has one of the `operations`. */
export const LIBRARIES: readonly { readonly modules: readonly string[]; readonly operations: RegExp }[] = [
  {
    modules: ['@noble/hashes/hmac.js', '@noble/hashes/sha2.js', '@noble/hashes/utils.js'],
    operations: /^MC_(4[89]|5[0-3])\./,
  },
  { modules: ['@noble/ciphers/aes.js'], operations: /^MC_5[01]\./ },
  { modules: ['@noble/curves/ed25519.js'], operations: /^MC_5[45]\./ },
  { modules: ['re2js'], operations: /^MC_47\.MATCH$/ },
];
