import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lackOfPython, translateToPython } from '../../dist/compiler/targets/python/translate.js';
import { describeTarget } from './harness.js';

describeTarget({
  name: 'py',
  probes: [['python3', '--version']],
  lack: lackOfPython,
  build: (units, folder) =>
    units.map((unit, index) => {
      const path = join(folder, `case${index}.py`);
      writeFileSync(path, translateToPython(unit));
      return { command: ['python3', '-I', '-S', '-W', 'error', path] };
    }),
});
