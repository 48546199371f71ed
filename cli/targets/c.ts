import type { Target } from '../compile/target.js';

export const target: Target = {
  names: ['c'],
  summary: 'one C11 file',
  form: 'text',
  extension: '.c',
  build: async (job) => (await import('../compile/c-source.js')).throughC(job, 'c'),
};
