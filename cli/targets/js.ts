import type { Target } from '../compile/target.js';

export const target: Target = {
  names: ['js', 'javascript'],
  summary: 'one ES module, and with -o its TypeScript declarations',
  form: 'text',
  extension: '.mjs',
  offersFunctions: true,
  build: async (job) => (await import('../compile/js-module.js')).buildModule(job),
};
