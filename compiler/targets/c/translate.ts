// The C target: one C11 file with the runtime and a circuit. Values are reference-counted and updated in place.
import { reachableFrom } from '../../../vm/analysis/reach.js';
import { type BirFunction, type Circuit, forEachInstruction } from '../../../vm/bir/program.js';
import { Kinds } from '../../../vm/jit/kinds.js';
import * as limits from '../../../vm/limits.js';
import { ANY, Kind } from '../../../vm/values/kinds.js';
import { caseTables } from '../case-tables.js';
import { stepsOf } from '../steps.js';
import { functionsOfCircuit, type Unit } from '../unit.js';
import { Constants } from './constants.js';
import type { Facts } from './frame.js';
import { entryOf, routineOf, translateFunction } from './function.js';
import { stringLiteral } from './terms.js';

const MEBIBYTE = 2 ** 20;

/** For the runtime, which recurses to the limit on a value's depth. */
const RUNTIME_STACK_BYTES = 16 * MEBIBYTE;

/** Enough for a build without optimisation, where each temporary has a place of its own. */
const STACK_BYTES_PER_OPERAND = 128;

/** The runtime, after the kinds and limits of the VM. */
export function runtimeOf({ readRuntime }: Pick<Unit, 'readRuntime'>): string {
  const read = (file: string): string => readRuntime(`c/runtime/${file}`);
  const source = read('runtime.c').replace(/^#include "(.+)"$/gm, (_, file: string) => read(file));
  const kinds = Object.entries({ ...Kind, any: ANY }).map(([name, mask]) => `${name.toUpperCase()} = ${mask}`);
  const bounds = Object.entries(limits).filter(([name]) => name.startsWith('MAX_') && source.includes(name));
  return [
    '// Compiled from PCD by brikc. Build it with: cc -O2 FILE.c -lm -pthread',
    `enum { ${kinds.join(', ')} };`,
    `static const char *const KIND_NAMES[] = {${Object.keys(Kind).map(stringLiteral).join(', ')}};`,
    ...bounds.map(([name, bound]) => `#define ${name} ${bound}`),
    '',
    source,
  ].join('\n');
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
  return Math.ceil((once + largest * limits.MAX_CALL_DEPTH) / MEBIBYTE) * MEBIBYTE;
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

/** Defines a `Program` named `prefix` and "circuit". It must follow the runtime. */
export function programOf(unit: Unit, prefix: string): string {
  const { program, inputReader } = unit;
  const { fn: circuit } = program.circuit as Circuit;
  const functions = functionsOfCircuit(unit);
  const kinds = new Kinds(program, false);
  const constants = new Constants(program, prefix);
  const facts: Facts = { kinds, constants, catchable: catchableAmong(functions, kinds) };
  const translated = functions.map((fn) => translateFunction(fn, facts));
  const changesCase = functions.some(({ uses }) =>
    uses.some(({ operation }) => /\.(UPPER|LOWER)$/.test(operation.name)),
  );
  const fields = [
    constants.entry(circuit),
    inputReader === undefined ? 'NULL' : constants.entry(inputReader),
    ...[routineOf(circuit), circuit.line, unit.allowProcess, stringLiteral(unit.libraryFolder), stackBytes(functions)],
    changesCase ? `&${constants.named('cases', null, declareCases)}` : 'NULL',
  ];
  return [
    constants.declarations.join('\n'),
    translated.map(({ prototype }) => prototype).join('\n'),
    ...translated.map(({ definition }) => definition),
    ...functions.filter((fn) => constants.entries.has(fn)).map((fn) => entryOf(fn, facts)),
    `static const Program ${prefix}circuit = {${fields.join(', ')}};\n`,
  ].join('\n\n');
}

/** The unit must have a circuit. */
export function translateToC(unit: Unit): string {
  // It tells `brikc run` that `--input` is for this module.
  const marker =
    '#ifdef __wasi__\n__attribute__((export_name("brikc_takes_inputs"))) void takes_inputs(void) {}\n#endif\n';
  return [
    runtimeOf(unit),
    programOf(unit, 'pcd_'),
    ...(unit.inputReader === undefined ? [] : [marker]),
    'int main(int count, char **arguments) { return run_program(&pcd_circuit, count, arguments); }\n',
  ].join('\n');
}
