// Many translated programs in one C file, so that the runtime is compiled once. BRIKC_CASE chooses one.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Constants } from '../../dist/targets/c/constants.js';
import { programOf, runtimeOf } from '../../dist/targets/c/translate.js';

export function writeBatch(units, folder) {
  const circuits = units.map((_, index) => `&case${index}_circuit`);
  const main = `int main(int count, char **arguments) {
    const Program *const cases[] = {${circuits}};
    return run_program(cases[atoi(getenv("BRIKC_CASE"))], count, arguments);
  }\n`;
  const programs = units.map((unit, index) => programOf(unit, new Constants(unit.program, `case${index}_`)));
  writeFileSync(join(folder, 'batch.c'), [runtimeOf(units[0]), ...programs, main].join('\n'));
}

/** Linking nothing needs the linker, the C library and the compiler's own library. */
export const WASI_PROBES = [['clang', '--target=wasm32-wasi', '-mexec-model=reactor', '-xc', '-', '-o', '-']];
