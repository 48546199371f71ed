import type { Target } from '../target.js';

export const target: Target = {
  names: ['rs', 'rust'],
  summary: 'one Rust file, without crates',
  form: 'text',
  extension: '.rs',
  inBuildFolder: { extension: '.rs', testCommand: 'cargo test --manifest-path build/Cargo.toml' },
  offersFunctions: true,
  build: async (job) => (await import('../rs-source.js')).buildRust(job),
};
