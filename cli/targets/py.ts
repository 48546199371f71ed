import type { Target } from '../compile/target.js';

export const target: Target = {
  names: ['py', 'python'],
  summary: 'one file for Python 3.10 or later',
  form: 'text',
  extension: '.py',
  offersFunctions: true,
  async build(job) {
    const { refusalsOfPython, translateToPython } = await import('../../compiler/targets/python/translate.js');
    const unit = await job.unit();
    const refusals = refusalsOfPython(unit);
    return refusals.length > 0 ? { refusals } : { content: translateToPython(unit) };
  },
};
