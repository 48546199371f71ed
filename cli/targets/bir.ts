import type { Target } from '../compile/target.js';

export const target: Target = {
  names: ['bir'],
  summary: 'the compiled form that `brikc run` takes (the default)',
  form: 'text',
  extension: '.bir',
  build: async ({ bir }) => ({ content: bir }),
};
