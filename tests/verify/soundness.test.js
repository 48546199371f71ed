// Whatever is proved must hold on the VM. The sharper form of this: no run of the VM may be impossible to the solver.
// Slow: it waits for the solver.
import { describe, expect, test } from 'vitest';
import { analyze } from '../../dist/compiler/compile.js';
import { everythingIn, sourceOf, valueOf } from '../../dist/verify/data.js';
import { BY_CONTRACT, Examination, THOROUGH, UNROLLED } from '../../dist/verify/examination.js';
import { isModelled } from '../../dist/verify/operations/apply.js';
import { faultOf, isValid } from '../../dist/verify/replay.js';
import { NO_SURROUNDINGS } from '../../dist/verify/runner.js';
import { samplesFor } from '../../dist/verify/samples.js';
import { breaksObligation, eventsAt, siteOfFault, sitesOf } from '../../dist/verify/sites.js';
import { addMatchingInstances, Closure } from '../../dist/verify/smt/instances.js';
import { ask } from '../../dist/verify/smt/query.js';
import { allOf, and, anyOf, TRUE } from '../../dist/verify/smt/term.js';
import { lift } from '../../dist/verify/values/concrete.js';
import { proveAll, proverFor } from '../../dist/verify/verify.js';
import { descriptors } from '../../dist/vm/io/descriptors.js';
import { NO_LIMITS } from '../../dist/vm/limits.js';
import { runExport } from '../../dist/vm/run.js';
import { CORE_MONOMERS, MONOMER_FAMILIES, FIRST_BOUNDARY_MONOMER, OPERATIONS } from '../../dist/vm/operations/table.js';
import { BINARY_OPERATIONS, UNARY_OPERATIONS } from '../../dist/compiler/syntax/operators.js';
import { LIBRARY } from '../../dist/verify/execute/library.js';
import { EFFORT, scaled, scaledTimeout, seeds } from '../support/effort.js';
import { generate } from '../support/generate.js';
import { contractedFunction, refinedType, worldlyFunction } from './generate-contracts.js';
import { sharedTools } from './support.js';

const tools = sharedTools();

const SLOW = scaledTimeout(300_000);
const STEPS = 100_000;

function proverOf(content, timeout = 1000) {
  const { program, diagnostics } = analyze({ path: 'case.pcd', content }, { allowOpen: true });
  expect(
    diagnostics.filter(({ severity }) => severity === 'error').map(({ message }) => `${message}\n${content}`),
  ).toEqual([]);
  return proverFor(program, tools, { timeout });
}

const hasNaN = (datum) => everythingIn(datum).some(({ value }) => Number.isNaN(value));

/** The condition that the execution does what the VM did, or undefined if that cannot be said. */
function agreement(prover, unit, execution, inputs) {
  const { universe, events } = execution;
  const outcome = prover.runner.call(unit.fn, inputs, STEPS);
  const equal = (value, datum) => (hasNaN(datum) ? TRUE : universe.equal(value, lift(universe, datum)));
  const given = allOf(inputs.args.map((arg, at) => equal(execution.inputs[at], arg)));
  if (outcome.kind === 'output')
    return outcome.value && and(given, execution.returns, equal(execution.result, outcome.value));
  if (outcome.kind !== 'fault' || ['F_LIMIT', 'F_DENIED'].includes(outcome.fault.code)) return undefined;
  const sites = sitesOf(prover, unit, events);
  const site = siteOfFault(sites, outcome.fault);
  const others = events.filter(({ kind }) => kind === 'other');
  const causes = breaksObligation(outcome.fault) ? (site ? eventsAt(prover, site, sites, events, false) : []) : others;
  return and(given, anyOf(causes.map(({ when }) => when)));
}

/** Terms of a goal that is cheaper to answer than to ask. Far below the size at which a question loses instances. */
const SMALL_GOAL = 200;
const MAX_TOGETHER = 20;

function isSmallGoal(goal) {
  const closure = new Closure();
  closure.assert(goal);
  if (closure.terms.length <= SMALL_GOAL) addMatchingInstances(closure, { rounds: 2 });
  return closure.terms.length <= SMALL_GOAL;
}

/**
 * The samples that one question confirms together. Each gets an execution with unknowns of its own, so the goals can
 * all be met exactly if each can.
 */
async function confirmedTogether(prover, unit, samples) {
  const goals = new Map();
  for (const inputs of samples.slice(0, MAX_TOGETHER)) {
    const execution = new Examination(prover, unit).by(BY_CONTRACT);
    const goal = agreement(prover, unit, execution, inputs);
    if (goal && isSmallGoal(and(execution.valid, goal))) goals.set(inputs, and(execution.valid, goal));
  }
  if (goals.size < 2) return [];
  const { verdict } = await ask(prover.solver, { goal: allOf([...goals.values()]), milliseconds: 10_000 });
  return verdict === 'sat' ? [...goals.keys()] : [];
}

/** Gives the number of runs that the solver confirmed. It has `patience` for the first, so a busy machine finds one. */
async function expectCovered(prover, unit, strategy, samples, patience = 30_000) {
  const examination = new Examination(prover, unit);
  const execution = examination.by(strategy);
  const valid = execution ? samples.filter((each) => isValid(prover, unit, each, STEPS)) : [];
  const together = strategy === BY_CONTRACT ? await confirmedTogether(prover, unit, valid) : [];
  let confirmed = together.length;
  for (const inputs of valid.filter((each) => !together.includes(each))) {
    const goal = agreement(prover, unit, execution, inputs);
    const { verdict } = goal
      ? await examination.ask(execution, { goal, milliseconds: confirmed === 0 ? patience : 500 })
      : {};
    expect(verdict, `${unit.decl.source.textOf(unit.decl)}\nwith ${inputs.args.map(sourceOf).join(', ')}`).not.toBe(
      'unsat',
    );
    if (verdict === 'sat') confirmed++;
  }
  return confirmed;
}

const TYPES = {
  int: ['i64'],
  number: ['i64', 'f64', 'bool'],
  key: ['string', 'i64'],
  array: ['array<i64>'],
  map: ['map'],
  tuple: ['(i64, string)'],
  struct: ['Pair'],
};

const [MIN, MAX] = [-(2n ** 63n), 2n ** 63n - 1n];
const CORNERS = [
  [-7n, 3n],
  [7n, -3n],
  [-7n, -3n],
  [5n, 0n],
  [MIN, -1n],
  [MAX, 1n],
  [MIN, 1n],
  [-1n, 64n],
  [200n, 7n],
  [129n, 256n],
  [255n, 8n],
];

/** For functions of one or two integers: each sign, each end, and the edges of a byte. */
function cornersFor({ decl: { params, source } }) {
  if (params.length === 0 || params.length > 2 || params.some(({ type }) => source.textOf(type) !== 'i64')) return [];
  return CORNERS.map((pair) => ({
    args: pair.slice(0, params.length).map((value) => ({ kind: 'i64', value })),
    surroundings: NO_SURROUNDINGS,
  }));
}

/** One function for each signature, its operand kinds taken in turn. */
function functionsFor(operation) {
  const symbol = (table) => Object.keys(table).find((key) => table[key] === operation.name);
  const [binary, unary] = [symbol(BINARY_OPERATIONS), symbol(UNARY_OPERATIONS)];
  return operation.signatures.flatMap(({ text }) => {
    const choices = /\((.*)\) ->/
      .exec(text)[1]
      .split(', ')
      .filter(Boolean)
      .map((param) => param.split('|').flatMap((kind) => TYPES[kind] ?? kind));
    const names = choices.map((_, at) => 'abc'[at]);
    const body = binary
      ? `a ${binary} b`
      : unary
        ? `${unary}a`
        : ({ index: 'a[b]', truth: 'a && true' }[operation.name] ?? `${operation.label}(${names})`);
    const turns = Math.max(1, ...choices.map(({ length }) => length));
    return Array.from(
      { length: turns },
      (_, turn) => `(${names.map((name, at) => `${name}: ${choices[at][turn % choices[at].length]}`)}) { ${body} }`,
    );
  });
}

describe('every run of the VM is one that the solver admits', () => {
  const isPlain = ({ run, effects, group }) => run !== null && effects.length === 0 && group !== 'library';
  // A function that calls a monomer of the boundary needs a declared result, and those have no model.
  const operations = [...OPERATIONS.values()].filter(
    (each) => isPlain(each) && !(each.monomer >= FIRST_BOUNDARY_MONOMER),
  );

  test('every operation but an Extended monomer has a model', () => {
    expect(
      [...OPERATIONS.values()]
        .filter((each) => each.run !== null && !(each.monomer >= CORE_MONOMERS) && !isModelled(each))
        .map(({ name }) => name),
    ).toEqual(['_ask_runner', 'call_host']);
  });

  test.each(operations.filter((each) => !MONOMER_FAMILIES.float.includes(each, 1)).map((each) => [each.name, each]))(
    '%s',
    async (_, operation) => {
      const functions = functionsFor(operation).map((rest, at) => `fn f${at}${rest}`);
      const prover = proverOf(`struct Pair { x: i64, y }\n${functions.join('\n')}`);
      let confirmed = 0;
      for (const unit of prover.subject.units)
        confirmed += await expectCovered(prover, unit, BY_CONTRACT, [
          ...cornersFor(unit),
          ...samplesFor(unit, scaled(6)),
        ]);
      expect(confirmed).toBeGreaterThan(0);
    },
    SLOW,
  );

  // The private ones are reached through their callers, in the next test.
  test.each([...LIBRARY.keys(), 'array.sort'].filter((name) => !name.includes('._')))(
    'the trusted %s',
    async (name) => {
      const [module, fn] = name.split('.');
      const head = `import "stdlib/${module}.pcd";`;
      const decl = analyze({ path: 'case.pcd', content: head }).program.entry.imported.get(fn)[0].definition;
      const params = decl.params.map((each) => (each.type ? decl.source.textOf(each) : `${each.name.text}: array`));
      const hints = '["/a/../b", "*", "[a-", "]", "\\\\", "{\\"a\\":", "[1,", "}", "\\"", "\\r\\n", "1e", "u"]';
      const prover = proverOf(
        `${head}\nfn f(${params}) { let _ = ${hints}; ${fn}(${decl.params.map((each) => each.name.text)}) }`,
      );
      const [unit] = prover.subject.units;
      const samples = samplesFor(unit, scaled(300));
      expect(
        samples.filter((inputs) => {
          const fault = faultOf(prover, unit, inputs, STEPS);
          return fault && breaksObligation(fault);
        }),
      ).toEqual([]);
      const isSmall = ({ args }) =>
        args.every(({ kind, value }) => kind !== 'i64' || module === 'math' || (value < 300 && value > -300));
      expect(
        await expectCovered(prover, unit, BY_CONTRACT, samples.filter(isSmall).slice(0, scaled(5))),
      ).toBeGreaterThan(0);
    },
    SLOW,
  );

  test.each([
    'fn f(a: i64, b: i64, c: i64) { (((a & 255) << 16) | ((b % 300) << 8)) ^ (c % 300) }',
    'fn f(s: string) { let _ = ["a/", "//"]; MC_41.SPLIT(s, "/") }',
    'import "stdlib/array.pcd"; fn f(xs: array<i64>) { sort_by(xs, |x| 100 / x) }',
    'import "stdlib/path.pcd"; fn f(s: string) { let _ = ["/a", "/..", "b.c"]; (is_within(s, "/a"), glob_match("**/*.c", s), normalize(s) == "/a") }',
    'import "stdlib/path.pcd"; import "stdlib/string.pcd"; fn f(s: string) { let _ = [".."]; (starts_with(s, "/a/"), starts_with(normalize(s), "/a/")) }',
    'import "stdlib/net.pcd"; fn f(s: string) { let _ = ["10.1.2.3", "::ffff:a00:1", "9.0.0.0", "::1"]; (in_cidr(s, "10.0.0.0/8"), in_cidr(s, "::/0")) }',
    'import "stdlib/regex.pcd"; fn f(s: string) { let _ = ["ab", "7"]; (is_match(s, "^[a-c]+$"), MC_47.MATCH(s, "(?i)b\\\\b")) }',
    'import "stdlib/string.pcd"; fn f(s: string) { let _ = ["É", "42"]; (lower(s) == "é", try { parse_int(s) } catch { -1 }) }',
    'import "stdlib/json.pcd"; fn f(s: string) { let _ = ["null", "1.5", "[1]", "true"]; type_of(parse(s)) }',
    'fn f(xs: array<i64>) { let seen = 0; for x in xs { if x > 2 { let seen = x % 2; } } seen }',
    'import "stdlib/math.pcd"; fn f(n: i64) { sqrt(n) }',
    'import "stdlib/math.pcd"; fn f(x: f64, y: f64) { (pow(x, y), sqrt(x)) }',
  ])(
    'in %s',
    async (source) => {
      const prover = proverOf(source);
      const [unit] = prover.subject.units;
      expect(await expectCovered(prover, unit, THOROUGH, samplesFor(unit, scaled(10)))).toBeGreaterThan(0);
    },
    SLOW,
  );

  test(
    'in generated programs',
    async () => {
      let confirmed = 0;
      for (const seed of seeds(6)) {
        const prover = proverOf(generate(seed));
        for (const unit of prover.subject.units.filter(({ decl }) => decl.kind === 'function')) {
          confirmed += await expectCovered(
            prover,
            unit,
            [BY_CONTRACT, THOROUGH, UNROLLED][seed % 3],
            samplesFor(unit, 3),
            2000,
          );
        }
      }
      expect(confirmed).toBeGreaterThan(20);
    },
    SLOW,
  );
});

/** A run in which descriptor 3 is an open file, which the verifier's own runs never have. */
function runBesideFile({ fn }, { args }) {
  let position = 0;
  const world = {
    open: () => 0,
    close: () => {},
    read: (_, count) => new Uint8Array((position += count) && count),
    seek: (_, offset, whence) => (position = offset + (whence === 1 ? position : 0)),
  };
  const values = (call) => (descriptors().open('data', 0), args.map((arg) => valueOf(arg, fn.program, call)));
  const options = { host: { ...tools.platform, world }, limits: { ...NO_LIMITS, steps: STEPS / 10 }, engine: 'interp' };
  return runExport(fn, values, options, () => undefined);
}

test.each([
  ['functions', contractedFunction, 15, 15],
  ['functions with early exits and descriptors', worldlyFunction, 4, 2],
  ['recursive types with refinements', refinedType, 12, 2],
])(
  'what is proved of generated %s holds on boundary and random runs',
  async (_, write, programs, least) => {
    const counts = { proved: 0, refuted: 0, unknown: 0, faults: 0 };
    for (const seed of seeds(programs)) {
      const source = write(seed);
      const prover = proverOf(source);
      for (const [unit, { obligations }] of await proveAll(prover, {})) {
        for (const { status } of obligations) counts[status]++;
        const open = obligations
          .filter(({ status }) => status !== 'proved')
          .map(({ kind, line }) => ({ kind, line, message: '' }));
        const promises = obligations.filter(({ kind, status }) => kind === 'ensures' && status === 'proved');
        for (const inputs of samplesFor(unit, 400).filter((each) => isValid(prover, unit, each, STEPS / 10))) {
          const { kind, fault, place } = runBesideFile(unit, inputs);
          const run = `${source}\n${unit.fn.name}(${inputs.args.map(sourceOf)})`;
          const exit = kind === 'halt' ? 'HALT' : /OUTPUT/.exec(source.split('\n')[place?.line - 1])?.[0];
          for (const { leaves = [] } of exit ? promises : [])
            expect(leaves.map(({ line }) => source.split('\n')[line - 1]).join(), run).toContain(exit);
          if (fault === undefined || !breaksObligation(fault)) continue;
          counts.faults++;
          // A fault in a recursive call is that of the innermost call of the function.
          const stack = fault.stack.slice(0, fault.stack.findIndex((frame) => frame.name === unit.fn.name) + 1);
          expect(
            siteOfFault(open, { code: fault.code, message: fault.message, stack }),
            `${run}: ${fault.message}`,
          ).toBeDefined();
        }
      }
    }
    if (EFFORT > 1) console.log(counts);
    expect(Math.min(counts.proved, counts.refuted, counts.faults)).toBeGreaterThan(least);
  },
  SLOW,
);
