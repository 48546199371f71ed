// What is kept of the library from one program to the next must change nothing.
import { expect, test } from 'vitest';
import { compile } from '../../dist/compiler/compile.js';
import { emitProgram } from '../../dist/compiler/emit/emit.js';
import { Plan } from '../../dist/compiler/emit/plan.js';
import { packProgram, unpackProgram } from '../../dist/host/node/packed-program.js';
import { readImport } from '../../dist/host/node/sources.js';
import { loadCompiled } from '../../dist/vm/bir/compiled.js';
import { loadBir } from '../../dist/vm/bir/load.js';
import { printOutput, runCircuit } from '../../dist/vm/run.js';
import { listCases } from '../support/cases.js';
import { capturingHost } from '../support/run.js';

class UncachedPlan extends Plan {}

/** Each takes a name that the library's functions or types have too. */
const CLASHING = [
  'import "stdlib/array.pcd" { sort_by }; PC p { OUTPUT sort_by([2, 1, 3], |x| 0 - x); }',
  'import "stdlib/array.pcd" { sort_by }; fn map(x) { x } fn min(x) { x } PC p { OUTPUT (map(1), min(2), sort_by([2, 1], |x| x)); }',
  'import "stdlib/path.pcd" { glob_match }; PC p { OUTPUT glob_match("ab", "a*"); }',
  'import "stdlib/path.pcd" { glob_match }; enum _Glob { Star } PC p { OUTPUT (_Glob::Star, glob_match("ab", "a*")); }',
  'import "stdlib/array.pcd" { map }; fn wide() { "é😀" } fn last() { "ü" } PC p { OUTPUT map([wide(), last()], len); }',
].map((source, at) => ({ name: `clash ${at}`, source, path: 'main.pcd' }));

const CASES = listCases(['accepted', 'faults']).filter(
  ({ source }) => source.includes('stdlib/') && !/MC_(53|34|57)|write_file/.test(source),
);

function observe({ circuit }, given, options) {
  const { host, written } = capturingHost(given);
  const { kind, status, steps, fault } = runCircuit(circuit, () => [], { host, ...options }, printOutput);
  return { kind, status, steps, fault, stdout: written(1) };
}

test.each([...CLASHING, ...CLASHING, ...CASES])(
  '$name is compiled and run as if it were the first',
  ({ source, path, args, stdin }) => {
    const { bir, program } = compile({ path, content: source }, { read: readImport });
    expect(bir).toBe(emitProgram(program, {}, new UncachedPlan()));
    const expected = observe(loadBir(bir), { args, stdin }, { engine: 'interp' });
    const stored = packProgram({ program: loadCompiled(bir), bir, sources: [{ id: path, text: source }] });
    expect(observe(loadCompiled(bir), { args, stdin }, { engine: 'interp' })).toEqual(expected);
    expect(observe(loadCompiled(bir), { args, stdin }, { coldSteps: 0, coldRounds: 1 })).toEqual(expected);
    for (const options of [{ engine: 'interp' }, { coldSteps: 0, coldRounds: 1 }])
      expect(observe(unpackProgram(stored).program, { args, stdin }, options)).toEqual(expected);
    expect(unpackProgram(stored)).toMatchObject({ bir, sources: [{ id: path, text: source }] });
  },
);

test('only the library is remembered', () => {
  const { bir } = compile({
    path: 'main.pcd',
    content: 'import "stdlib/array.pcd"; fn one() { 1 } PC p { OUTPUT sum([one()]); }',
  });
  const [, second] = [loadCompiled(bir), loadCompiled(bir)];
  expect(second.functions.filter(({ outline }) => !outline).map(({ name }) => name)).toEqual(['p', 'one']);
});
