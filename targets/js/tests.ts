// Renders generated cases for `node --test`.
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

function block(test: Test): string {
  const checks =
    test.is === 'case'
      ? [
          `assert.deepEqual(${run(test.key, test.inputs)}, [${[test.ending, test.stdout].map(stringLiteral).join(', ')}]);`,
        ]
      : test.runs.map((inputs) => `assert.doesNotMatch(${run(test.key, inputs)}[0], /^fault/);`);
  return [`test(${stringLiteral(test.title)}, () => {`, ...checks.map((check) => `  ${check}`), '});'].join('\n');
}

/** `file` is the module's name, in the same folder. */
export function renderJsTests(unit: Unit, suite: TestSuite, file: string): string {
  const head = [
    `// ${TESTS_NOTICE} Run it with \`node --test\`.`,
    "import assert from 'node:assert/strict';",
    "import { test } from 'node:test';",
    `import { _observe as observe } from ${stringLiteral(`./${encodeURIComponent(file)}`)};`,
  ];
  return `${[head.join('\n'), MAKERS, ...testsOf(suite, unit.program, offersInJs(unit)).map(block)].join('\n\n')}\n`;
}
