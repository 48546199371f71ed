import type { Target } from '../target.js';

export const target: Target = {
  names: ['py', 'python'],
  summary: 'one file for Python 3.10 or later',
  form: 'text',
  extension: '.py',
  inBuildFolder: { extension: '.py', testCommand: 'pytest build' },
  offersFunctions: true,
  build: async (job) => (await import('../py-source.js')).buildPython(job),
};
