// Generates a test suite: the solver chooses inputs, and the VM says what they give.
import { effectsOf, reachableFrom } from '../../vm/analysis/reach.js';
import { forEachInstruction } from '../../vm/bir/program.js';
import { decodeMarked } from '../../vm/io/encoding.js';
import type { Program } from '../../compiler/syntax/symbols.js';
import { type Datum, everythingIn, sourceOf } from '../data.js';
import { Examination, type Prover } from '../examination.js';
import { isValid } from '../replay.js';
import { type Inputs, LONG_RUN, NO_SURROUNDINGS, SHORT_RUN } from '../runner.js';
import { samplesFor } from '../samples.js';
import { isInLibrary, type Unit } from '../subject.js';
import { proverFor, type Tools, type VerifyOptions } from '../verify.js';
import { findInputs, type Found } from './inputs.js';
import type { Expected, Property, TestCase, TestGroup, TestSuite } from './suite.js';

/** Seeded inputs: how many are drawn, and how many of the valid ones become cases and make up a property. */
const DRAWN = 400;
const SAMPLE_CASES = 6;
const PROPERTY_INPUTS = 24;

/** Characters of arguments and results in one case. */
const MAX_CASE_LENGTH = 20_000;

const REPEATABLE = { function: ['stdout'], circuit: ['stdout', 'stdin', 'args', 'env'] };

/** A test cannot name a struct or enum that is private, or whose name is used twice. */
function isPortable({ subject }: Prover, datum: Datum): boolean {
  const isAmbiguous = (symbol: string): boolean =>
    [...subject.program.shapes.keys()].some((other) => other.startsWith(`${symbol.split(/#|::/)[0]}#`));
  const isNameless = (each: Datum): boolean =>
    'symbol' in each && (each.symbol.startsWith('_') || isAmbiguous(each.symbol));
  return !everythingIn(datum).some(isNameless) && sourceOf(datum).length <= MAX_CASE_LENGTH;
}

/** Undefined for a run that a test cannot repeat, or whose arguments it cannot build. */
function observe(
  prover: Prover,
  { fn, gate, decl }: Unit,
  inputs: Inputs,
  steps: number,
): Pick<TestCase, 'expected' | 'stdout'> | undefined {
  const written: Uint8Array[] = [];
  const outcome = prover.runner.call(fn, inputs, steps, written);
  let expected: Expected;
  if (outcome.kind === 'fault') {
    const { code, stack } = outcome.fault;
    const isInArguments =
      stack.some(({ name }) => name.endsWith('.where')) && prover.runner.call(gate, inputs, steps).kind === 'fault';
    if (code === 'F_LIMIT' || code === 'F_DENIED' || code === 'F_TYPE' || isInArguments) return undefined;
    expected = { kind: 'fault', code };
  } else if (decl.kind === 'function' && prover.traits.of(fn).mayEnd) return undefined;
  else if (outcome.kind !== 'output') expected = { kind: 'status', status: outcome.status };
  else if (outcome.value && isPortable(prover, outcome.value)) expected = { kind: 'value', value: outcome.value };
  else return undefined;
  const stdout = decodeMarked(
    Uint8Array.from([0xef, 0xbb, 0xbf, ...written.flatMap((bytes) => [...bytes.subarray(0, MAX_CASE_LENGTH + 1)])]),
  );
  const fits = stdout !== undefined && written.reduce((size, { length }) => size + length, 0) <= MAX_CASE_LENGTH;
  return fits && inputs.args.every((arg) => isPortable(prover, arg)) ? { expected, stdout } : undefined;
}

function casesOf(prover: Prover, unit: Unit, found: readonly Found[]): TestCase[] {
  const cases: TestCase[] = [];
  const [seen, counts] = [new Set<string>(), new Map<string, number>()];
  for (const { purpose, line, inputs } of found) {
    const key = JSON.stringify([inputs.args.map(sourceOf), inputs.surroundings]);
    const observed = seen.has(key)
      ? undefined
      : observe(prover, unit, inputs, found.length === 1 ? LONG_RUN : SHORT_RUN);
    seen.add(key);
    if (observed === undefined) continue;
    counts.set(purpose, (counts.get(purpose) ?? 0) + 1);
    cases.push({
      title: `${purpose} ${counts.get(purpose)}${line === undefined ? '' : ` in line ${line}`}`,
      ...inputs,
      ...observed,
    });
  }
  return cases;
}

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

async function groupOf(prover: Prover, unit: Unit, notes: string[]): Promise<TestGroup | undefined> {
  const { decl, fn } = unit;
  const name = decl.name.text;
  const effects = effectsOf([fn]);
  const unrepeatable = effects.filter((effect) => !REPEATABLE[decl.kind].includes(effect));
  if (unrepeatable.length > 0)
    return void notes.push(`${name} has no tests: it has the effect ${unrepeatable.join(', ')}`);
  const isClosed = fn.params === 0 && effects.every((effect) => effect === 'stdout');
  const { found, isComplete } = isClosed
    ? { found: [], isComplete: true }
    : await findInputs(new Examination(prover, unit));
  const valid = samplesFor(unit, DRAWN).filter((inputs) => isValid(prover, unit, inputs, SHORT_RUN));
  const samples = fn.params === 0 ? [{ args: [], surroundings: NO_SURROUNDINGS }] : valid.slice(-SAMPLE_CASES);
  const cases = casesOf(prover, unit, [
    ...found,
    ...samples.map((inputs) => ({ purpose: isClosed ? 'path' : 'sample', inputs })),
  ]);
  if (cases.length === 0) return void notes.push(`${name} has no tests: no run was found that a test could repeat`);
  if (!isComplete) notes.push(`${name} has more paths or boundaries than got a test`);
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
  for (const [done, unit] of units.entries()) {
    onProgress?.(unit.decl.name.text, done, units.length);
    const group = await groupOf(prover, unit, notes);
    if (group) groups.push(group);
  }
  return { groups, notes };
}
