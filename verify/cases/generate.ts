// Generates a test suite: the solver chooses inputs, and the VM says what they give.
import { effectsOf, reachableFrom } from '../../vm/analysis/reach.js';
import { type BirFunction, forEachInstruction } from '../../vm/bir/program.js';
import type { Program } from '../../compiler/syntax/symbols.js';
import type { Prover } from '../examination.js';
import { isValid } from '../replay.js';
import { type Inputs, LONG_RUN, NO_SURROUNDINGS, SHORT_RUN } from '../runner.js';
import { samplesFor } from '../samples.js';
import { isInLibrary, type Unit } from '../subject.js';
import { proverFor, type Tools, type VerifyOptions } from '../verify.js';
import { type Branch, Branches } from './branches.js';
import { Chooser } from './choose.js';
import { findInputs } from './inputs.js';
import { observe } from './observe.js';
import type { Property, TestGroup, TestSuite } from './suite.js';

/** Seeded inputs: how many are drawn, and how many of the valid ones become cases and make up a property. */
const DRAWN = 400;
const SAMPLE_CASES = 6;
const PROPERTY_INPUTS = 24;

const REPEATABLE = { function: ['stdout'], circuit: ['stdout', 'stdin', 'args', 'env'] };

function hasContracts({ fn }: Unit): boolean {
  let found = false;
  for (const { body } of [...reachableFrom([fn])].filter((each) => !isInLibrary(each))) {
    forEachInstruction(
      body,
      (each) => (found ||= each.op === 'fail' || (each.op === 'operate' && each.operation.name.startsWith('assert'))),
    );
  }
  return found;
}

/** An input that breaks a contract stays in, so a wrong contract gives a failing test. */
function propertyOf(prover: Prover, unit: Unit, valid: readonly Inputs[]): Property | null {
  const { decl } = unit;
  const isTelling = (inputs: Inputs): boolean => {
    const expected = observe(prover, unit, inputs, SHORT_RUN)?.expected;
    return expected !== undefined && (expected.kind !== 'fault' || expected.code === 'F_CONTRACT');
  };
  const inputs =
    hasContracts(unit) && decl.params.length > 0
      ? valid
          .slice(0, 3 * PROPERTY_INPUTS)
          .filter(isTelling)
          .slice(0, PROPERTY_INPUTS)
      : [];
  const clauses =
    decl.kind === 'function'
      ? decl.ensures.map(({ condition }) => decl.source.textOf(condition).replace(/\s+/g, ' '))
      : [];
  return inputs.length > 0 ? { clauses, inputs } : null;
}

async function groupOf(
  prover: Prover,
  unit: Unit,
  branches: Branches,
  notes: string[],
): Promise<TestGroup | undefined> {
  const { decl, fn } = unit;
  const name = decl.name.text;
  const effects = effectsOf([fn]);
  const unrepeatable = effects.filter((effect) => !REPEATABLE[decl.kind].includes(effect));
  if (unrepeatable.length > 0)
    return void notes.push(`${name} has no tests: it has the effect ${unrepeatable.join(', ')}`);
  const isClosed = fn.params === 0 && effects.every((effect) => effect === 'stdout');
  const { found, isComplete } = isClosed ? { found: [], isComplete: true } : await findInputs(prover, unit);
  const valid = samplesFor(unit, DRAWN).filter((inputs) => isValid(prover, unit, inputs, SHORT_RUN));
  const samples = fn.params === 0 ? [{ args: [], surroundings: NO_SURROUNDINGS }] : valid.slice(-SAMPLE_CASES);
  const chooser = new Chooser(prover, unit, branches, found.length === 0 && fn.params === 0 ? LONG_RUN : SHORT_RUN);
  chooser.consider([...found, ...samples.map((inputs) => ({ purpose: isClosed ? 'path' : 'sample', inputs }))]);
  if (!isComplete) chooser.tryNeighbours();
  if (!isClosed) chooser.search();
  const cases = chooser.cases();
  if (cases.length === 0) return void notes.push(`${name} has no tests: no run was found that a test could repeat`);
  if (!isComplete || chooser.hasSkipped) notes.push(`${name} has more paths or boundaries than got a test`);
  const parameters = decl.params.map((parameter) => parameter.name.text);
  const entered = found.map(({ inputs }) => inputs).filter((inputs) => isValid(prover, unit, inputs, SHORT_RUN));
  return {
    kind: decl.kind,
    name,
    parameters,
    cases,
    property: propertyOf(prover, unit, valid.length > 0 ? valid : entered),
  };
}

/** One note for each function that has some. */
function notesOn(untested: readonly Branch[]): string[] {
  return [...new Set(untested.map(({ fn }) => fn))].map((fn) => {
    const lines = [...new Set(untested.filter((each) => each.fn === fn).map(({ line }) => line))].sort((a, b) => a - b);
    const which = lines.length === 1 ? 'a branch in line' : 'branches in lines';
    return `no test takes ${which} ${lines.join(', ')} of ${fn.file} (${fn.name})`;
  });
}

/** For a program without errors: its circuit, and the public functions of its entry file. */
export async function generateSuite(
  program: Program,
  tools: Tools,
  { onProgress }: Pick<VerifyOptions, 'onProgress'> = {},
): Promise<TestSuite> {
  const prover = proverFor(program, tools, {});
  const units = prover.subject.units.filter(
    ({ isInEntryFile, decl }) => isInEntryFile && (decl.kind === 'circuit' || !decl.name.text.startsWith('_')),
  );
  const [groups, notes]: [TestGroup[], string[]] = [[], []];
  const [branches, tested] = [new Branches(prover), [] as BirFunction[]];
  for (const [done, unit] of units.entries()) {
    onProgress?.(unit.decl.name.text, done, units.length);
    const group = await groupOf(prover, unit, branches, notes);
    if (group === undefined) continue;
    groups.push(group);
    tested.push(unit.fn);
  }
  return { groups, notes: [...notes, ...notesOn(branches.untested(tested))] };
}
