import type { Target } from '../compile/target.js';

export const target: Target = {
  names: ['rs', 'rust'],
  summary: 'one Rust file, without crates',
  form: 'text',
  extension: '.rs',
  offersFunctions: true,
  build: async (job) => (await import('../compile/rs-source.js')).buildRust(job),
};
