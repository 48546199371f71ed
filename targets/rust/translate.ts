// The Rust target: one file with the runtime, the program, a `main`, and a public function for each thing that the
// program offers to other code (targets/exports.ts). It has no `unsafe`.
import { adaptersOf, type BirFunction } from '../../vm/bir/program.js';
import { Kinds } from '../../vm/jit/kinds.js';
import { Kind } from '../../vm/values/kinds.js';
import { stackBytes } from '../c/translate.js';
import { caseTables } from '../case-tables.js';
import { type Contents, contentsOf, identifiers, type Offer } from '../exports.js';
import { changesCase, KIND_MASKS, lackOfRuntime, limitsIn, slotName } from '../runtimes.js';
import type { Lack, Unit } from '../unit.js';
import { Constants } from './constants.js';
import { translateFunction } from './function.js';
import { stringLiteral } from './terms.js';

/** A macro must come before its uses. */
const RUNTIME_FILES =
  'values faults text items versions types access instructions structure arithmetic digests streams files system crossing start';

const RESERVED = new RegExp(
  `^(${`_ abstract as async await become box break const continue crate do dyn else enum extern false final fn for gen if
    impl in let loop macro match mod move mut override priv pub ref return self Self static struct super trait true try
    type typeof unsafe unsized use virtual where while yield
    main _observe Ok Err Some None`.replace(/\s+/g, '|')})$`,
);

/** Generated code has labels, variables and helpers that a given program leaves unused. */
const ALLOWED = '#[allow(unused, non_snake_case, clippy::all)]';

/** For printing and comparing the deepest values in a build without optimisation. */
const RUNTIME_STACK_BYTES = 48 * 2 ** 20;

export function lackOfRust(unit: Pick<Unit, 'readRuntime'>): Lack {
  return lackOfRuntime(runtimeOf(unit), {
    'AES-GCM': 'its standard library has no AES-GCM',
    Ed25519: 'its standard library has no Ed25519',
    signals: 'its standard library has no signals',
    'regular expressions': 'its standard library has no regular expressions',
  });
}

export function contentsInRust(unit: Unit): Contents {
  return contentsOf(unit, RESERVED, lackOfRust(unit));
}

/** The module `runtime`. */
export function runtimeOf({ readRuntime }: Pick<Unit, 'readRuntime'>): string {
  const source = RUNTIME_FILES.split(' ')
    .map((file) => readRuntime(`rust/runtime/${file}.rs`))
    .join('\n');
  return [
    `${ALLOWED}\nmod runtime {`,
    ...KIND_MASKS.map(([name, mask]) => `const ${name}: u32 = ${mask};`),
    `const KIND_NAMES: &[&str] = &[${Object.keys(Kind).map(stringLiteral).join(', ')}];`,
    ...limitsIn(source).map(([name, bound]) => `pub const ${name}: usize = ${bound};`),
    '',
    `${source}}\n`,
  ].join('\n');
}

function optional(code: string | undefined): string {
  return code === undefined ? 'None' : `Some(${code})`;
}

export function keyOf({ key }: Pick<Offer, 'key'>): string {
  return optional(key === undefined ? undefined : stringLiteral(key));
}

function casesOf(functions: Set<BirFunction>): string {
  const tables = changesCase(functions) ? caseTables() : { upper: [], lower: [], cased: [], ignorable: [] };
  const row = (item: number | readonly number[]): string =>
    typeof item === 'number' ? String(item) : `[${[...item, 0, 0].slice(0, 4)}]`;
  return `Cases { ${Object.entries(tables).map(([name, table]) => `${name}: &[${table.map(row)}]`)} }`;
}

function offerOf(offer: Offer, constants: Constants): string {
  const { fn, parameters } = offer;
  const given = parameters.map(
    ({ what, type }) => `(${stringLiteral(what)}, ${optional(type && constants.type(type))})`,
  );
  const place = `Call { name: ${stringLiteral(fn.name)}, file: ${stringLiteral(fn.file)}, line: ${fn.line} }`;
  return `Offer { key: ${keyOf(offer)}, entry: ${constants.entry(fn)}, place: ${place}, parameters: &[${given.join(', ')}] }`;
}

function shapesOf(functions: Set<BirFunction>, constants: Constants): string[] {
  return [...constants.program.shapes].flatMap(([symbol, shape]) => {
    const { validator, fieldTypes } = shape;
    if (!adaptersOf(shape).every((fn) => functions.has(fn))) return [];
    const defaults = shape.defaults.map((fn) => optional(fn ? constants.entry(fn) : undefined));
    const slots = fieldTypes.map((type, at) => `(${constants.type(type)}, ${stringLiteral(slotName(shape, at))})`);
    const fields = `symbol: ${stringLiteral(symbol)}, shape: ${constants.shape(shape)}, slots: &[${slots.join(', ')}]`;
    return `Declared { ${fields}, defaults: &[${defaults.join(', ')}], is_open: ${shape.isOpen}, validator: ${optional(validator ? constants.entry(validator) : undefined)} }`;
  });
}

/** A module with a `PROGRAM`, to stand beside `runtime`. */
export function programOf(unit: Unit, name: string): string {
  const { offers, functions } = contentsInRust(unit);
  const constants = new Constants(unit.program, new Kinds(unit.program, true));
  const translated = [...functions].map((fn) => translateFunction(fn, constants));
  const list = (items: Iterable<string>): string => `&[${[...items].map((item) => `\n        ${item},`).join('')}]`;
  const fields = [
    `offers: ${list(offers.map((offer) => offerOf(offer, constants)))}`,
    `input_reader: ${optional(unit.inputReader && constants.entry(unit.inputReader))}`,
    `literals: ${list(constants.literals.keys())}`,
    `shapes: ${list(shapesOf(functions, constants))}`,
    `cases: ${casesOf(functions)}`,
    `allow_process: ${unit.allowProcess}`,
    `library_folder: ${stringLiteral(unit.libraryFolder)}`,
    `stack_bytes: ${stackBytes([...functions]) + RUNTIME_STACK_BYTES}`,
  ];
  return [
    `${ALLOWED}\nmod ${name} {\nuse super::runtime::*;`,
    ...translated,
    constants.lines.join('\n'),
    `pub static PROGRAM: Program = Program {\n${fields.map((field) => `    ${field},\n`).join('')}};\n}\n`,
  ].join('\n\n');
}

function offered(offer: Offer): string {
  const names = offer.parameters.map(({ name }) => name);
  const [args, stdin] =
    offer.key === undefined ? identifiers([...names, 'args', 'stdin'], RESERVED).slice(-2) : ['&[]', 'None'];
  const params = names.map((name) => `${name}: impl Into<Data>`);
  if (offer.key === undefined) params.push(`${args}: &[&str]`, `${stdin}: Option<&str>`);
  return [
    `${ALLOWED}\npub fn ${offer.name}(${params.join(', ')}) -> Result<Data, Fault> {`,
    `    program::PROGRAM.call(${keyOf(offer)}, &[${names.map((name) => `${name}.into()`).join(', ')}], ${args}, ${stdin})`,
    '}\n',
  ].join('\n');
}

const ENDING = `#[cfg(test)]
${ALLOWED}
pub fn _observe(key: Option<&str>, values: &[Data], args: &[&str], stdin: &str, env: &[(&str, &str)]) -> [String; 2] {
    program::PROGRAM.observe(key, values, args, stdin, env)
}

${ALLOWED}
pub fn main() -> std::process::ExitCode {
    program::PROGRAM.main()
}
`;

export function translateToRust(unit: Unit): string {
  return [
    '// Compiled from PCD by brikc. Build it with `rustc --edition 2021 -O`, or use it as a module.',
    `${ALLOWED}\npub use self::runtime::{Call, Data, Fault};\n`,
    ...contentsInRust(unit).offers.map(offered),
    ENDING,
    programOf(unit, 'program'),
    runtimeOf(unit),
  ].join('\n');
}
