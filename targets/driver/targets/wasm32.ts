import type { Target } from '../target.js';

export const target: Target = {
  names: ['wasm32', 'wasm'],
  summary: 'a WASI module, built with clang; `brikc run` takes it',
  form: 'binary',
  extension: '.wasm',
  build: async (job) => (await import('../c-source.js')).throughC(job, 'wasm32'),
};
