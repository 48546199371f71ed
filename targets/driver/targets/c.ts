import type { Target } from '../target.js';

export const target: Target = {
  names: ['c'],
  summary: 'one C11 file',
  form: 'text',
  extension: '.c',
  build: async (job) => (await import('../c-source.js')).throughC(job, 'c'),
};
