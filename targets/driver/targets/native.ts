import type { Target } from '../target.js';

export const target: Target = {
  names: ['native'],
  summary: "an executable, built with the system's cc",
  form: 'executable',
  extension: '',
  build: async (job) => (await import('../c-source.js')).throughC(job, 'native'),
};
