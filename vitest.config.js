import { defineConfig } from 'vitest/config';

// Tests import the build and Node loads it untransformed; otherwise c8 reports false coverage.
export default defineConfig({
  test: {
    include: ['tests/**/*.test.js'],
    pool: 'forks',
    maxWorkers: '100%',
    setupFiles: ['tests/support/coverage.js'],
    server: { deps: { external: [/\/dist\//] } },
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
