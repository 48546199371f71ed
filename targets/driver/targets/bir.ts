import type { Target } from '../target.js';

export const target: Target = {
  names: ['bir'],
  summary: 'the compiled form that `brikc run` takes (the default)',
  form: 'text',
  extension: '.bir',
  async build({ bir, tests, source, output }) {
    if (tests === undefined) return { content: bir };
    const { pcdTests } = await import('../../../verify/node/emit-tests.js');
    return { content: bir, companions: [pcdTests(tests, source, output)] };
  },
};
