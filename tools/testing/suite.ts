// Compiles a file's tests, and the circuit that they run. That is the file's own circuit or, if it has none, the
// circuit of the first imported file that has one.
import { loadBir, type ShapeRegistry } from '../../vm/bir/load.js';
import type { BirFunction, Circuit } from '../../vm/bir/program.js';
import { analyze } from '../../compiler/compile.js';
import { type Diagnostic, isError, warningsAmong } from '../../compiler/diagnostics/diagnostic.js';
import { emitProgram } from '../../compiler/emit/emit.js';
import { withinBirLimit } from '../../compiler/emit/limit.js';
import type { CompileOptions, SourceInput } from '../../compiler/options.js';
import type { Module } from '../../compiler/syntax/symbols.js';
import { SharedPlan } from '../../compiler/emit/shared-plan.js';
import type { Coverage } from './coverage.js';
import { assertDroppedConditions } from './dropped-conditions.js';

export const TEST_MODULE = 'stdlib/test.pcd';

export interface Suite {
  tests: { name: string; fn: BirFunction }[];
  circuit: Circuit | undefined;
  warnings: Diagnostic[];
  /** The path that the user can open, for each file as BIR names it. */
  paths: ReadonlyMap<string, string>;
}

function importedCircuit({ tree, dependencies }: Module): Module | undefined {
  return tree.circuit ? undefined : [...dependencies.values()].find((module) => module.tree.circuit);
}

/** Gives the errors if there are any. */
export function compileSuite(file: SourceInput, options: CompileOptions, coverage?: Coverage): Suite | Diagnostic[] {
  const own = analyze(file, options);
  const { entry, modules } = own.program;
  const other = modules.some(({ source }) => source.id === TEST_MODULE) ? importedCircuit(entry)?.source : undefined;
  // Importing a file ignores its circuit, so that is a program of its own, which exchanges values with the tests.
  const analyses = other ? [own, analyze({ path: other.path, content: other.text }, options)] : [own];
  const errors = analyses.map(({ diagnostics }) => diagnostics.filter(isError)).find((found) => found.length > 0);
  if (errors) return errors;
  assertDroppedConditions(own);
  for (const analysis of analyses) coverage?.instrument(analysis);

  const fileNumbers = new Map<string, number>();
  const registry: ShapeRegistry | undefined = other && new Map();
  const programs = withinBirLimit(own.program, () =>
    analyses.map(({ program }) =>
      loadBir(emitProgram(program, { tests: program === own.program }, new SharedPlan(fileNumbers)), registry),
    ),
  );
  if (!Array.isArray(programs)) return [programs];
  const sources = analyses.toReversed().flatMap(({ program }) => program.modules.map(({ source }) => source));
  return {
    tests: entry.tree.items
      .filter((item) => item.kind === 'test')
      .map(({ title }, index) => ({ name: title.value, fn: programs[0].exports.get(`test.${index}`) as BirFunction })),
    warnings: analyses.flatMap(({ diagnostics }) => warningsAmong(diagnostics)),
    circuit: programs.at(-1)?.circuit,
    paths: new Map(sources.map(({ id, path }) => [id, path])),
  };
}
