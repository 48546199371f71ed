import type { Target } from '../target.js';

export const target: Target = {
  names: ['js', 'javascript'],
  summary: 'one ES module, and with -o its TypeScript declarations',
  form: 'text',
  extension: '.mjs',
  inBuildFolder: { extension: '.js', testCommand: 'node --test, npx vitest run or npx jest' },
  offersFunctions: true,
  build: async (job) => (await import('../js-module.js')).buildModule(job),
};
