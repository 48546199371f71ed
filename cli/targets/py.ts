import type { Target } from '../compile/target.js';

export const target: Target = {
  names: ['py', 'python'],
  summary: 'one file for Python 3.10 or later',
  form: 'text',
  extension: '.py',
  offersFunctions: true,
  build: async (job) => (await import('../compile/py-source.js')).buildPython(job),
};
