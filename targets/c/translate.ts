// The C target: one C11 file with the runtime and a circuit. Values are reference-counted and updated in place.
import { reachableFrom } from '../../vm/analysis/reach.js';
import { type BirFunction, forEachInstruction } from '../../vm/bir/program.js';
import { Kinds } from '../../vm/jit/kinds.js';
import { MAX_CALL_DEPTH } from '../../vm/limits.js';
import { Kind } from '../../vm/values/kinds.js';
import type { TestSuite } from '../../verify/cases/suite.js';
import { caseTables } from '../case-tables.js';
import { changesCase, KIND_MASKS, lackOfRuntime, limitsIn } from '../runtimes.js';
import { stepsOf } from '../steps.js';
import { functionsOfCircuit, type Lack, type Unit } from '../unit.js';
import { Constants } from './constants.js';
import type { Facts } from './frame.js';
import { entryOf, routineOf, translateFunction } from './function.js';
import { stringLiteral } from './terms.js';
import { renderCases, testedFunction } from './tests.js';

const MEBIBYTE = 2 ** 20;

/** For the runtime, which recurses to the limit on a value's depth. */
const RUNTIME_STACK_BYTES = 16 * MEBIBYTE;

/** Enough for a build without optimisation, where each temporary has a place of its own. */
const STACK_BYTES_PER_OPERAND = 128;

/** The runtime, after the kinds and limits of the VM. */
export function runtimeOf({ readRuntime }: Pick<Unit, 'readRuntime'>): string {
  const read = (file: string): string => readRuntime(`c/runtime/${file}`);
  const source = read('runtime.c').replace(/^#include "(.+)"$/gm, (_, file: string) => read(file));
  const kinds = KIND_MASKS.map(([name, mask]) => `${name} = ${mask}`);
  return [
    '// Compiled from PCD by brikc. Build it with: cc -O2 -ffp-contract=off FILE.c -lm -pthread',
    `enum { ${kinds.join(', ')} };`,
    `static const char *const KIND_NAMES[] = {${Object.keys(Kind).map(stringLiteral).join(', ')}};`,
    ...limitsIn(source).map(([name, bound]) => `#define ${name} ${bound}`),
    '',
    source,
  ].join('\n');
}

export function lackOfC(unit: Pick<Unit, 'readRuntime'>): Lack {
  return lackOfRuntime(runtimeOf(unit), {
    'AES-GCM': 'its C library has no AES-GCM',
    Ed25519: 'its C library has no Ed25519',
    'regular expressions': 'its C library has no regular expressions that run in linear time',
  });
}

export function lackOfWasi(unit: Pick<Unit, 'readRuntime'>): Lack {
  const lack = lackOfC(unit);
  return (operation) => (operation.effects.includes('process') ? 'WASI has no processes' : lack(operation));
}

function frameBytes(fn: BirFunction): number {
  let operands = 4 + fn.params + fn.captures;
  forEachInstruction(fn.body, ({ args }) => (operands += 1 + args.length));
  return operands * STACK_BYTES_PER_OPERAND;
}

/** What the deepest calls can need. */
export function stackBytes(functions: readonly BirFunction[]): number {
  const largest = functions.reduce((bytes, fn) => (fn.outermost ? bytes : Math.max(bytes, frameBytes(fn))), 0);
  const once = functions.reduce((bytes, fn) => bytes + frameBytes(fn), RUNTIME_STACK_BYTES);
  return Math.ceil((once + largest * MAX_CALL_DEPTH) / MEBIBYTE) * MEBIBYTE;
}

function catchableAmong(functions: readonly BirFunction[], kinds: Kinds): Set<BirFunction> {
  const tried = functions
    .flatMap(stepsOf)
    .flatMap((step) => (step.is === 'assign' && step.handler !== undefined ? [step.instruction] : []));
  const called = reachableFrom(tried.flatMap((instruction) => ('callee' in instruction ? [instruction.callee] : [])));
  let applies = tried.some(({ op }) => op === 'apply');
  for (const fn of called) forEachInstruction(fn.body, ({ op }) => (applies ||= op === 'apply'));
  return applies ? reachableFrom([...called, ...[...kinds.entries].filter((fn) => !fn.outermost)]) : called;
}

function rows(items: readonly (string | number)[]): string {
  return items.map((item, at) => (at % 12 === 0 ? `\n  ${item},` : ` ${item},`)).join('');
}

function declareCases(name: string): string {
  const { upper, lower, cased, ignorable } = caseTables();
  const mappings = (table: typeof upper): string =>
    `(const Mapping[]){${rows(table.map(([from, ...to]) => `{${from}, {${to.join(', ')}}}`))}}`;
  const edges = (table: readonly number[]): string => `(const uint32_t[]){${rows(table)}}`;
  const fields = [mappings(upper), mappings(lower), upper.length, lower.length, edges(cased), edges(ignorable)];
  return `static const CaseTables ${name} = {${[...fields, cased.length, ignorable.length].join(', ')}};`;
}

/** What the circuit and the tests can call. */
export function functionsOf(unit: Unit, suite?: TestSuite): BirFunction[] {
  const tested = suite?.groups.map((group) => testedFunction(group, unit.program)) ?? [];
  return [...reachableFrom([...functionsOfCircuit(unit), ...tested])];
}

function describeProgram(unit: Unit, functions: readonly BirFunction[], constants: Constants): string {
  const circuit = unit.program.circuit?.fn;
  const entries = [circuit, unit.inputReader].map((fn) => (fn === undefined ? 'NULL' : constants.entry(fn)));
  const fields = [
    ...entries,
    circuit === undefined ? '{NULL, NULL}, 0' : `${routineOf(circuit)}, ${circuit.line}`,
    ...[unit.allowProcess, stringLiteral(unit.libraryFolder), stackBytes(functions)],
    changesCase(functions) ? `&${constants.named('cases', null, declareCases)}` : 'NULL',
  ];
  return `static const Program ${constants.prefix}circuit = {${fields.join(', ')}};\n`;
}

/** Defines a `Program` whose name is the prefix and "circuit". It must follow the runtime. */
export function programOf(unit: Unit, constants: Constants, suite?: TestSuite): string {
  const functions = functionsOf(unit, suite);
  const kinds = new Kinds(unit.program, suite !== undefined);
  const facts: Facts = { kinds, constants, catchable: catchableAmong(functions, kinds) };
  const translated = functions.map((fn) => translateFunction(fn, facts));
  const description = describeProgram(unit, functions, constants);
  for (const group of suite?.groups ?? []) constants.entry(testedFunction(group, unit.program));
  return [
    constants.lines.splice(0).join('\n'),
    translated.map(({ prototype }) => prototype).join('\n'),
    ...translated.map(({ definition }) => definition),
    ...[...constants.entries].map((fn) => entryOf(fn, facts)),
    description,
  ].join('\n\n');
}

/** It tells `brikc run` that `--input` is for this module. */
const INPUTS_MARKER = `#ifdef __wasi__
__attribute__((export_name("brikc_takes_inputs"))) void takes_inputs(void) {}
#endif`;

const MAIN = `#ifndef PCD_TESTS
int main(int count, char **arguments) { return run_program(&pcd_circuit, count, arguments); }
#endif`;

export interface Translation {
  readonly source: string;
  /** The file of tests. It includes the source from the file beside it of that name, or else holds a copy. */
  tests(included: string | undefined): string;
}

export function translateToC(unit: Unit, suite?: TestSuite): Translation {
  const constants = new Constants(unit.program, 'pcd_');
  const entry = [...(unit.inputReader ? [INPUTS_MARKER] : []), ...(unit.program.circuit ? [MAIN] : [])];
  const source = [runtimeOf(unit), programOf(unit, constants, suite), ...entry, ''].join('\n');
  const cases = suite === undefined ? '' : renderCases(suite, unit.program, constants);
  const tests = (included: string | undefined): string =>
    [
      '// Written by `brikc compile --emit-tests`. Build it with: cc FILE.test.c -lm -pthread',
      '#define PCD_TESTS',
      // The name of a header has no escapes.
      included !== undefined && /^[\p{L}\p{N}_ .+-]+$/u.test(included) ? `#include "${included}"\n` : source,
      unit.readRuntime('c/runtime/testing.c'),
      ...constants.lines,
      cases,
      'int main(void) { return run_tests(&pcd_circuit); }\n',
    ].join('\n');
  return { source, tests };
}
