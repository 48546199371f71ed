// Slow: it builds and runs the whole corpus.
import { join } from 'node:path';
import { WASI } from '../../dist/targets/driver/c-compiler.js';
import { lackOfWasi } from '../../dist/targets/c/translate.js';
import { functionsOfCircuit } from '../../dist/targets/unit.js';
import { BRIKC } from '../support/cli.js';
import { WASI_PROBES, writeBatch } from './c-batch.js';
import { buildWith, describeTarget } from './harness.js';

// With the runtime's own allocator, which the sanitizers replace.
describeTarget({
  name: 'wasm32',
  probes: WASI_PROBES,
  lack: lackOfWasi,
  seeds: 8,
  build(units, folder) {
    writeBatch(units, folder);
    buildWith(
      ['clang', 'batch.c', '-o', 'batch.wasm', ...WASI.flags(units.flatMap(functionsOfCircuit)), '-O0'],
      folder,
    );
    const command = [process.execPath, BRIKC, 'run', join(folder, 'batch.wasm'), '--'];
    return units.map((_, index) => ({ command, env: { BRIKC_CASE: `${index}` } }));
  },
});
