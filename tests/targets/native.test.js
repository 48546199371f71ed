// Slow: it builds and runs the whole corpus.
import { join } from 'node:path';
import { lackOfC } from '../../dist/targets/c/translate.js';
import { writeBatch } from './c-batch.js';
import { buildWith, describeTarget } from './harness.js';

const STRICT = ['-std=c11', '-Wall', '-Wextra', '-fsanitize=address,undefined', '-fno-sanitize-recover=all'];

// Under the sanitizers, which also report what a run that ends normally has leaked.
describeTarget({
  name: 'native',
  probes: [['cc', '--version']],
  lack: lackOfC,
  seeds: 24,
  build(units, folder) {
    writeBatch(units, folder);
    buildWith(['cc', ...STRICT, 'batch.c', '-o', 'batch', '-lm', '-pthread'], folder);
    return units.map((_, index) => ({ command: [join(folder, 'batch')], env: { BRIKC_CASE: `${index}` } }));
  },
});
