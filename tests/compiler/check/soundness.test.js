// Holds the checker's claims against runs of generated programs.
// Slow: it checks and runs hundreds of generated programs.
import { expect, onTestFinished, test } from 'vitest';
import { kindsOf } from '../../../dist/compiler/check/types/type.js';
import { Fault } from '../../../dist/vm/fault.js';
import { Kind } from '../../../dist/vm/values/kinds.js';
import { seeds } from '../../support/effort.js';
import { generate } from '../../support/generate.js';
import { compileSource, runBir } from '../../support/run.js';
import { analyzed } from './support.js';

const SEEDS = seeds(100, { from: 0 });
const TIME = SEEDS.length * 1000;

function run(source) {
  const { bir, errors } = compileSource(source, { allowOpen: true });
  return errors.length > 0 ? null : runBir(bir, { engine: 'interp', limits: { steps: 1_000_000 } });
}

/** Gives a list that receives the code of every fault, caught or not. */
function watchFaults() {
  const codes = [];
  Object.defineProperty(Fault.prototype, 'code', {
    configurable: true,
    set(value) {
      codes.push(value);
      Object.defineProperty(this, 'code', { value, enumerable: true });
    },
  });
  onTestFinished(() => void delete Fault.prototype.code);
  return codes;
}

const WATCHED = new Set(['name', 'unary', 'binary', 'call', 'monomer', 'postfix', 'struct', 'variant']);
const NOT_EXPRESSIONS = new Set([
  'source',
  'target',
  'frame',
  'variable',
  'callee',
  'pattern',
  'error',
  'type',
  'returns',
]);

function expressionsIn(node, found = []) {
  if (WATCHED.has(node.kind)) found.push(node);
  for (const [key, inner] of Object.entries(node)) {
    const isPattern = key === 'index' && node.kind === 'loop';
    if (inner && typeof inner === 'object' && !NOT_EXPRESSIONS.has(key) && !isPattern) expressionsIn(inner, found);
  }
  return found;
}

/** Runs the program with a probe around each expression, and gives each `[expression, kind]` that it produced. */
function observe({ source, items, circuit }) {
  const watched = [...items.filter(({ kind }) => kind === 'function'), circuit].flatMap(({ body }) =>
    expressionsIn(body),
  );
  const texts = source.text.split('');
  watched.forEach(({ start, end }, id) => {
    texts[start] = texts[start].replace(/.$/s, (first) => `_seen(${id}, ${first}`);
    texts[end] = `)${texts[end]}`;
  });
  const probe = 'fn _seen(id, v) { let line = f"{id} {type_of(v)},"; MC_33.WRITE(2, line, len(line)); v }';
  const reports = new Set(
    run(texts.join('') + probe)
      .stderr.split(',')
      .slice(0, -1),
  );
  return [...reports].map((report) => report.split(' ')).map(([id, kind]) => [watched[id], kind]);
}

/** The place at which the checker reports the last operation of an expression. */
function lastOperation(expr) {
  const last = expr.links?.at(-1) ?? expr.steps?.at(-1) ?? expr;
  return last.kind === 'field' ? last.name : last;
}

test('generated programs are accepted, end, and print', { timeout: TIME }, () => {
  const faults = watchFaults();
  for (const seed of SEEDS) {
    const { bir, errors } = compileSource(generate(seed));
    expect(errors, `seed ${seed}`).toEqual([]);
    const { stdout, fault } = runBir(bir, { limits: { steps: 1_000_000 } });
    expect(fault ?? stdout, `seed ${seed}`).not.toBe('');
    expect(
      faults.filter((code) => ['F_TYPE', 'F_LIMIT', 'F_CONTRACT'].includes(code)),
      `seed ${seed}`,
    ).toEqual([]);
  }
  expect(faults).toContain('F_INDEX');
});

test('a program with no error and no guard never raises F_TYPE', { timeout: TIME }, () => {
  const faults = watchFaults();
  const counts = { clean: 0, raising: 0 };
  for (const seed of SEEDS.flatMap((seed) => [2 * seed, 2 * seed + 1])) {
    const source = generate(seed, { mistakes: 0.004 });
    const { diagnostics, checked } = analyzed(source);
    const isClean =
      !diagnostics.some(({ severity }) => severity === 'error') && checked.inference.guards().length === 0;
    faults.length = 0;
    run(source);
    if (isClean) expect(faults, `seed ${seed}`).not.toContain('F_TYPE');
    counts.clean += isClean;
    counts.raising += faults.includes('F_TYPE');
  }
  expect(Math.min(counts.clean, counts.raising)).toBeGreaterThan(SEEDS.length / 5);
});

test('every value has its inferred type, and no rejected operation succeeds', { timeout: TIME }, () => {
  const counts = { values: 0, rejected: 0 };
  for (const seed of SEEDS) {
    const { program, diagnostics, checked } = analyzed(generate(seed, { mistakes: 0.01 }));
    if (diagnostics.some(({ code }) => code === 'E_FIELD')) continue;
    // A call is also rejected when its loop fails in every round, and so passes if there is no round.
    const rejected = diagnostics.filter(({ code, message }) => code === 'E_TYPE' && message.match(/^`\S+` needs /));
    const places = new Set(rejected.map(({ span }) => `${span.start}-${span.end}`));
    for (const [expr, kind] of observe(program.entry.tree)) {
      const type = checked.inference.typeOf(expr);
      const { start, end } = lastOperation(expr);
      const problem = places.has(`${start}-${end}`)
        ? 'succeeded'
        : !(type && kindsOf(type) & Kind[kind]) && `gave ${kind}`;
      if (problem) expect.fail(`seed ${seed}: ${program.entry.source.textOf(expr)} at ${expr.start} ${problem}`);
      counts.values++;
    }
    counts.rejected += rejected.length;
  }
  expect(counts.values).toBeGreaterThan(SEEDS.length * 50);
  expect(counts.rejected).toBeGreaterThan(SEEDS.length / 2);
});
