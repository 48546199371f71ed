import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readBundles } from '../../dist/cli/compile/js-module.js';
import { translateToJs } from '../../dist/compiler/targets/js/translate.js';
import { describeTarget } from './harness.js';

describeTarget({
  name: 'js',
  probes: [],
  lack: () => undefined,
  seeds: 12,
  build(units, folder) {
    const bundles = readBundles();
    return units.map((unit, index) => {
      const path = join(folder, `case${index}.mjs`);
      writeFileSync(path, translateToJs(unit, bundles));
      return { command: [process.execPath, '--disallow-code-generation-from-strings', path] };
    });
  },
});
