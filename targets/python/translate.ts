// The Python target: one file with the runtime and the program. Both live in a function with globals of its own, so
// that the module can offer a function under any name, `len` and `type` included.
import { reachableExterns } from '../../vm/analysis/reach.js';
import { adaptersOf, type BirFunction } from '../../vm/bir/program.js';
import { Kinds } from '../../vm/jit/kinds.js';
import { Kind } from '../../vm/values/kinds.js';
import type { Shape } from '../../vm/values/record.js';
import { caseTables } from '../case-tables.js';
import { type Contents, contentsOf, identifiers, type Offer, requiredFunctions } from '../exports.js';
import { changesCase, functionName, KIND_MASKS, lackOfRuntime, limitsIn } from '../runtimes.js';
import { stepsOf } from '../steps.js';
import { type Lack, type Refusal, refusalsIn, type Unit } from '../unit.js';
import { Constants, stringLiteral, tuple } from './constants.js';
import { writeControl } from './control.js';
import { Frame } from './frame.js';
import { WITHOUT_OWN_FOLDER } from './search-path.js';
import { patternsIn, patternTable } from './patterns.js';

const RUNTIME_FILES =
  'values versions annotations structure arithmetic access strings streams files system crossing host start';

const RESERVED = new RegExp(
  `^(${`False None True and as assert async await break class continue def del elif else except finally for from global
    if import in is lambda nonlocal not or pass raise return try while with yield
    Fault __.* _(load|types|call|observe|main)`.replace(/\s+/g, '|')})$`,
);

export function lackOfPython(unit: Pick<Unit, 'readRuntime'>): Lack {
  return lackOfRuntime(runtimeOf(unit), {
    'AES-GCM': 'its standard library has no AES-GCM',
    Ed25519: 'its standard library has no Ed25519',
  });
}

export function contentsInPython(unit: Unit): Contents {
  return contentsOf(unit, RESERVED, lackOfPython(unit));
}

export function refusalsOfPython(unit: Unit): Refusal[] {
  const functions = requiredFunctions(unit);
  const message =
    'MC_47.MATCH is not available on the target py with a pattern that is computed: write it as a literal';
  const computed = functions.flatMap((fn) =>
    patternsIn(fn).flatMap(({ line, patterns }) => (patterns === undefined ? [{ file: fn.file, line, message }] : [])),
  );
  return [...refusalsIn(functions, 'py', lackOfPython(unit)), ...computed];
}

function translateFunction(fn: BirFunction, kinds: Kinds, constants: Constants): string {
  const frame = new Frame(fn, kinds, constants);
  const given = Array.from({ length: fn.params + fn.captures }, (_, register) => frame.variable(register));
  frame.open(`def ${functionName(fn)}(${['depth', ...given.slice(0, fn.params), 'captured=()'].join(', ')})`);
  frame.emit('if depth > MAX_CALL_DEPTH: raise call_too_deep()');
  if (fn.captures > 0) frame.emit(`${tuple(given.slice(fn.params))} = captured`);
  for (const register of kinds.unboundIn(fn)) frame.emit(`${frame.variable(register)} = ()`);
  frame.open('try');
  writeControl(frame, stepsOf(fn));
  frame.close();
  frame.open('except Stop as stop');
  frame.emit(`stop.calls.append((${stringLiteral(fn.name)}, ${stringLiteral(fn.file)}, at))`);
  frame.emit('raise');
  return frame.lines.join('\n');
}

function runtimeOf({ readRuntime }: Pick<Unit, 'readRuntime'>): string {
  const source = RUNTIME_FILES.split(' ')
    .map((file) => readRuntime(`python/runtime/${file}.py`))
    .join('\n\n');
  const names = Object.entries(Kind).map(([name, mask]) => `${mask}: "${name}"`);
  const settings = [...KIND_MASKS, ...limitsIn(source)].map(([name, value]) => `${name} = ${value}`);
  return [...settings, `KIND_NAMES = {${names.join(', ')}}`, '', source].join('\n');
}

function caseTable(): string {
  const { upper, lower, cased, ignorable } = caseTables();
  const mappings = (table: typeof upper): string =>
    `{${table.map(([from, ...to]) => `${from}: ${to.length > 1 ? stringLiteral(String.fromCodePoint(...to)) : to[0]}`)}}`;
  return `dict(upper=${mappings(upper)}, lower=${mappings(lower)}, cased=[${cased}], ignorable=[${ignorable}])`;
}

function keyOf({ key }: Offer): string {
  return key === undefined ? 'None' : stringLiteral(key);
}

/** How data from Python becomes a value of this shape, where that is not the usual. */
function adaptationOf({ validator, defaults, fieldNames, isOpen }: Shape): string[] {
  const entries = defaults.flatMap((fn, at) => (fn ? `${stringLiteral(fieldNames[at])}: ${functionName(fn)}` : []));
  return [
    ...(validator ? [`validator = ${functionName(validator)}`] : []),
    ...(entries.length > 0 ? [`defaults = {${entries.join(', ')}}`] : []),
    ...(isOpen ? ['is_open = True'] : []),
  ];
}

/** What the runtime is told of the program. */
function settingsOf(unit: Unit, offers: readonly Offer[], functions: Set<BirFunction>, constants: Constants): string[] {
  const isUsable = (shape: Shape): boolean => adaptersOf(shape).every((fn) => functions.has(fn));
  const shapes = [...unit.program.shapes].filter(([, shape]) => isUsable(shape));
  const entries = offers.map((offer) => {
    const { fn, parameters } = offer;
    const given = parameters.map(({ what, type }) =>
      tuple([stringLiteral(what), type ? constants.type(type) : 'None']),
    );
    const externs = tuple(reachableExterns(unit.program, [fn]).map(({ name }) => stringLiteral(name)));
    const fields = [functionName(fn), stringLiteral(fn.name), stringLiteral(fn.file), fn.line, tuple(given), externs];
    return `    ${keyOf(offer)}: ${tuple(fields)},\n`;
  });
  return [
    `ALLOW_PROCESS = ${unit.allowProcess ? 'True' : 'False'}`,
    `LIBRARY_FOLDER = ${stringLiteral(unit.libraryFolder)}`,
    `INPUT_READER = ${unit.inputReader ? functionName(unit.inputReader) : 'None'}`,
    `CASES = ${changesCase(functions) ? caseTable() : 'None'}`,
    `PATTERNS = ${patternTable([...functions])}`,
    `SHAPES = {${shapes.map(([symbol, shape]) => `${stringLiteral(symbol)}: ${constants.shape(shape)}`).join(', ')}}`,
    ...shapes.flatMap(([, shape]) => adaptationOf(shape).map((setting) => `${constants.shape(shape)}.${setting}`)),
    `EXTERNS = {${unit.program.externs.map(({ name, result }) => `${stringLiteral(name)}: ${constants.type(result)}`).join(', ')}}`,
    `ENTRIES = {\n${entries.join('')}}`,
    'return Fault, call, observe, main',
  ];
}

function offered(offer: Offer): string {
  const names = offer.parameters.map(({ name }) => name);
  const takesHost = reachableExterns(offer.fn.program, [offer.fn]).length > 0;
  const options = [...(offer.key === undefined ? ['args', 'stdin'] : []), ...(takesHost ? ['host'] : [])];
  const spelt = identifiers([...names, ...options], RESERVED).slice(names.length);
  const params = options.map((option, at) => `${spelt[at]}=${option === 'args' ? '()' : 'None'}`);
  const more = options.map((option, at) => `${option}=${spelt[at]}`);
  const call = `_call(${[keyOf(offer), `[${names.join(', ')}]`, ...more].join(', ')})`;
  return `def ${offer.name}(${[...names, ...(params.length > 0 ? ['*', ...params] : [])].join(', ')}):\n    return ${call}`;
}

export function translateToPython(unit: Unit): string {
  const { offers, functions } = contentsInPython(unit);
  const kinds = new Kinds(unit.program, true);
  const constants = new Constants(unit.program);
  const translated = [...functions].map((fn) => translateFunction(fn, kinds, constants));
  const settings = settingsOf(unit, offers, functions, constants);
  const inside = [runtimeOf(unit), ...translated, constants.lines.join('\n'), settings.join('\n')].join('\n\n');
  return [
    '#!/usr/bin/env python3\n"""Compiled from PCD by brikc. Run it with Python 3.10 or later, or import it."""',
    WITHOUT_OWN_FOLDER,
    `import types as _types\n\n__all__ = [${['Fault', ...offers.map(({ name }) => name)].map(stringLiteral).join(', ')}]`,
    `def _load():\n${inside.replace(/^(?=.)/gm, '    ')}`,
    'Fault, _call, _observe, _main = _types.FunctionType(_load.__code__, {"__builtins__": __builtins__, "__name__": __name__})()',
    ...offers.map(offered),
    'if __name__ == "__main__":\n    __import__("sys").exit(_main())\n',
  ].join('\n\n\n');
}
