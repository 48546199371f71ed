import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import { scaledTimeout } from './tests/support/effort.js';

const TESTS = fileURLToPath(new URL('tests', import.meta.url));

/** A test file stays out of `npm run test:quick` if it has a line that starts with `// Slow:`. */
const isSlow = (path) => /^\/\/ Slow:/m.test(readFileSync(path, 'utf8'));

const slowFiles = () =>
  readdirSync(TESTS, { recursive: true })
    .filter((file) => file.endsWith('.test.js') && isSlow(join(TESTS, file)))
    .map((file) => `tests/${file.replaceAll('\\', '/')}`);

/** Starts the slow files first, so that no core is left idle while the last of them ends. */
class SlowFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).sort((a, b) => isSlow(b.moduleId) - isSlow(a.moduleId));
  }
}

export default defineConfig(({ mode }) => ({
  test: {
    include: ['tests/**/*.test.js'],
    exclude: mode === 'quick' ? slowFiles() : [],
    sequence: { sequencer: SlowFirst },
    pool: 'forks',
    maxWorkers: '100%',
    setupFiles: ['tests/support/set-up.js'],
    // Tests import the build and Node loads it untransformed; otherwise c8 reports false coverage.
    server: { deps: { external: [/\/dist\//] } },
    testTimeout: scaledTimeout(300_000),
    hookTimeout: scaledTimeout(300_000),
  },
}));
