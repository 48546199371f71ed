// Damaged input ends in a diagnostic or a result: never in an exception, a hang or host code.
// Slow: it tries thousands of mutants.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compile, load } from '../../dist/index.js';
import { programOf } from '../host/embed/support.js';
import { ROOT } from '../support/cases.js';
import { runs, scaled } from '../support/effort.js';
import { mutants, PAYLOADS } from './mutations.js';

const folder = join(ROOT, 'tests/programs');
const SOURCES = readdirSync(folder, { recursive: true })
  .filter((name) => name.endsWith('.pcd'))
  .sort()
  .map((name) => readFileSync(join(folder, name), 'utf8').replace(/^\s*\/\/.*\n/gm, ''))
  .filter((source) => source.length < 3000 && !/RAND|ENCRYPT/.test(source));

const literal = (text) => JSON.stringify(text);
const NUMBERS = ['0', '-1', '256', '4294967296', '9007199254740993', '9223372036854775807', '1e999', '-0.0', '0.5'];
const COMMON = [
  ...NUMBERS,
  ...PAYLOADS,
  ...PAYLOADS.map(literal),
  ...'()[]{},:"\\\0\n😀',
  '\ud800',
  '__proto__',
  'constructor',
];
const NO_HURRY = 24 * 3_600_000;

/** Whether the mutant was a program. Both engines then give one result, since no limit here depends on the machine. */
function survives({ ok, program, diagnostics }) {
  if (!ok) {
    expect(diagnostics.find(({ severity }) => severity === 'error').line).toBeGreaterThan(0);
    return false;
  }
  const limits = { steps: 20_000, milliseconds: Infinity };
  const [reference, generated] = ['interp', 'jit'].map((engine) =>
    program.run({}, { engine, limits, stdin: 'a\n1\n' }),
  );
  expect(generated).toEqual(reference);
  expect(globalThis.escaped).toBeUndefined();
  return true;
}

/** Also makes sure that a fair share of the mutants gets past the first check. */
function fuzz(arbitrary, count, check) {
  let accepted = 0;
  fc.assert(
    fc.property(arbitrary, (text) => void (accepted += check(text))),
    runs(count),
  );
  expect(accepted).toBeGreaterThan(scaled(count) / 20);
}

test('mutated source', { timeout: NO_HURRY }, () => {
  const words = [
    ...COMMON,
    'let',
    'fn',
    'if',
    'match',
    'OUTPUT',
    'return',
    'break',
    'while',
    'try',
    'f"{',
    '/*',
    '|',
    '::',
  ];
  fuzz(mutants(SOURCES, words), 600, (source) => {
    const result = compile(source, { allowOpen: true });
    // What the compiler writes, the loader must take.
    expect(result.diagnostics.map(({ code }) => code)).not.toContain('E_BIR');
    return survives(result);
  });
});

test('mutated BIR', { timeout: NO_HURRY }, () => {
  const birs = SOURCES.flatMap((source) => compile(source).program?.bir ?? []).filter((bir) => bir.length < 8000);
  const words = [
    ...COMMON,
    'end',
    'exit',
    'next',
    'else',
    'catch',
    'while',
    'once',
    'apply',
    'part',
    'any',
    '%0',
    '@f',
    '()',
  ];
  fuzz(mutants(birs, words), 1200, (bir) => survives(load(bir)));
});

test('text that looks like JavaScript stays text, in every place where BIR holds some', () => {
  for (const payload of PAYLOADS) {
    const text = literal(payload);
    const bir = `bir 1\ncircuit @a()\nfn @a() in ${text} line 1\n%m = map ${text} ${text}\n%v = index %m ${text}
      try\n%x = check 1 ${text} string\ncatch %e\n%w = MC_58.WRITE %v\nend\nfail ${text}\nend\nend bir\n`;
    const loaded = load(bir);
    expect(survives(loaded)).toBe(true);
    expect(loaded.program.run()).toMatchObject({ stdout: payload, fault: { message: payload, file: payload } });
  }
});

/** `JSON.parse` rounds large integers and keeps the sign of an integer zero. */
function asDoubles(value) {
  if (typeof value === 'bigint' || typeof value === 'number') return Number(value) + 0;
  if (typeof value !== 'object' || value === null) return value;
  return [Array.isArray(value), Object.entries(value).map(([key, item]) => [key, asDoubles(item)])];
}

function platformParse(text) {
  try {
    return { value: JSON.parse(text.replace(/^\uFEFF/, '')) };
  } catch {
    return undefined;
  }
}

test('the library reads mutated JSON as JSON.parse does', { timeout: NO_HURRY }, () => {
  const program = programOf('import "stdlib/json.pcd"; fn read(text) { parse(text) }');
  const documents = fc.sample(fc.json({ maxDepth: 3, stringUnit: 'grapheme' }), runs(300));
  const words = [
    ...COMMON,
    '"__proto__"',
    '"\\ud83d\\ude00"',
    '"\\ud800"',
    '"\\u00e9\\/"',
    'null',
    '01',
    '1.',
    '1E+2',
    '-',
    '\t',
    '\f',
  ];
  fuzz(mutants(documents, words), 4000, (text) => {
    const [result, expected] = [program.call('read', [text]), platformParse(text)];
    if (result.kind === 'value')
      expect({ value: asDoubles(result.value) }).toEqual(expected && { value: asDoubles(expected.value) });
    else if (expected) expect(result.fault.message).toMatch(/surrogate|repeated|twice|too large|range/);
    else expect(['F_THROW', 'F_TYPE']).toContain(result.fault.code);
    return result.kind === 'value';
  });
});
