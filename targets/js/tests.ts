// Renders generated cases for `node --test`, and in the build folder for vitest and jest too.
import { stringLiteral } from '../../vm/jit/constants.js';
import { showFloat } from '../../vm/values/show.js';
import type { Datum, Inputs, TestSuite } from '../../verify/cases/suite.js';
import { type Test, TESTS_NOTICE, testsOf } from '../cases.js';
import type { Unit } from '../unit.js';
import { offersInJs } from './translate.js';

/** They make a `Datum`, since plain JavaScript cannot tell 1 from 1.0, or a tuple from an array. */
const MAKERS = `const [i64, f64, bool, string] = ['i64', 'f64', 'bool', 'string'].map((kind) => (value) => ({ kind, value }));
const [array, tuple] = ['array', 'tuple'].map((kind) => (...items) => ({ kind, items }));
const map = (...entries) => ({ kind: 'map', entries });
const made = (symbol, ...items) => ({ kind: 'struct', symbol, items });`;

function value(datum: Datum): string {
  switch (datum.kind) {
    case 'i64':
      return `i64(${datum.value}n)`;
    case 'f64':
      return `f64(${showFloat(datum.value).replace('inf', 'Infinity')})`;
    case 'bool':
      return `bool(${datum.value})`;
    case 'string':
      return `string(${stringLiteral(datum.value)})`;
    case 'map':
      return `map(${datum.entries.map((entry) => `[${entry.map(value).join(', ')}]`).join(', ')})`;
    default:
      if ('symbol' in datum) return `made(${[stringLiteral(datum.symbol), ...datum.items.map(value)].join(', ')})`;
      return `${datum.kind}(${datum.items.map(value).join(', ')})`;
  }
}

function run(key: string | undefined, { args, surroundings }: Inputs): string {
  const given = `[${args.map(value).join(', ')}]`;
  return `observe(${key === undefined ? `null, ${given}, ${JSON.stringify(surroundings)}` : `${stringLiteral(key)}, ${given}`})`;
}

function checksOf(test: Test): string[] {
  return test.is === 'case'
    ? [
        `assert.deepEqual(${run(test.key, test.inputs)}, [${[test.ending, test.stdout].map(stringLiteral).join(', ')}]);`,
      ]
    : test.runs.map((inputs) => `assert.doesNotMatch(${run(test.key, inputs)}[0], /^fault/);`);
}

function render(head: string, unit: Unit, suite: TestSuite): string {
  const blocks = testsOf(suite, unit.program, offersInJs(unit)).map((test) =>
    [`test(${stringLiteral(test.title)}, () => {`, ...checksOf(test).map((check) => `  ${check}`), '});'].join('\n'),
  );
  // To vitest and jest, a file without tests is an error.
  const all = blocks.length > 0 ? blocks : ["test.skip('no test could be generated', () => {});"];
  return `${[head, MAKERS, ...all].join('\n\n')}\n`;
}

const specifierOf = (file: string): string => stringLiteral(`./${encodeURIComponent(file)}`);

/** `file` is the module's name, in the same folder. */
export function renderJsTests(unit: Unit, suite: TestSuite, file: string): string {
  const head = `// ${TESTS_NOTICE} Run it with \`node --test\`.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { _observe as observe } from ${specifierOf(file)};`;
  return render(head, unit, suite);
}

/**
 * The same for any of three runners. The text is valid both as CommonJS and as an ES module, since jest takes it for
 * CommonJS even where Node does not. As CommonJS, `await (0, x)` is a call that is never made; the comma keeps Babel
 * from dropping the brackets.
 */
export function renderJsSpec(unit: Unit, suite: TestSuite, file: string): string {
  const head = `// ${TESTS_NOTICE} Run it with vitest, jest or \`node --test\`.
const builtin = (name) => process.getBuiltinModule(name);
const assert = builtin('node:assert/strict');
const isVitest = '__vitest_worker__' in globalThis;
const runner = isVitest ? await (0, import('vitest')) : globalThis.beforeAll ? globalThis : builtin('node:test');
const { test } = runner;

// Without a flag jest has no import(), so there Node's own loader is asked.
function load() {
  if (typeof jest === 'undefined') return import(${specifierOf(file)});
  const { runInThisContext, constants } = builtin('node:vm');
  const options = { filename: __filename, importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER };
  return runInThisContext('(name) => import(name)', options)(${specifierOf(file)});
}

let tested;
const prepare = async () => void (tested ??= await load());
if (runner.beforeAll) runner.beforeAll(prepare, 120_000);
else runner.beforeEach(prepare);
const observe = (...given) => [...tested._observe(...given)];`;
  return render(head, unit, suite);
}

/** `node --test` looks for `*_test.js` and not for `*.spec.js`; vitest and jest do the opposite. */
export function renderSpecLoader(spec: string): string {
  return `// Written by \`brikc compile --emit-tests\`, so that \`node --test\` finds the tests.\nimport(${specifierOf(spec)});\n`;
}
