// Renders generated cases for unittest, which pytest runs too.
import type { Datum, Inputs, TestSuite } from '../../verify/cases/suite.js';
import { type Test, testName, TESTS_NOTICE, testsOf } from '../cases.js';
import type { Unit } from '../unit.js';
import { floatLiteral, literal, stringLiteral, tuple } from './constants.js';
import { WITHOUT_OWN_FOLDER } from './search-path.js';
import { contentsInPython } from './translate.js';

function value(datum: Datum): string {
  switch (datum.kind) {
    case 'i64':
    case 'bool':
      return literal(datum.value);
    case 'f64':
      return floatLiteral(datum.value);
    case 'string':
      return stringLiteral(datum.value);
    case 'map':
      return `{${datum.entries.map((entry) => entry.map(value).join(': ')).join(', ')}}`;
    default:
      if ('symbol' in datum) return `make(${[stringLiteral(datum.symbol), ...datum.items.map(value)].join(', ')})`;
      return datum.kind === 'tuple' ? tuple(datum.items.map(value)) : `[${datum.items.map(value).join(', ')}]`;
  }
}

function run(key: string | undefined, { args, surroundings: { args: words, stdin, env } }: Inputs): string {
  const operands = [
    key === undefined ? 'None' : stringLiteral(key),
    `lambda make: [${args.map(value).join(', ')}]`,
    `[${words.map(stringLiteral).join(', ')}]`,
    stringLiteral(stdin),
    `{${env.map((entry) => entry.map(stringLiteral).join(': ')).join(', ')}}`,
  ];
  return `observe(${operands.join(', ')})`;
}

function method(test: Test, number: number): string {
  const checks =
    test.is === 'case'
      ? [`self.assertEqual(${run(test.key, test.inputs)}, ${tuple([test.ending, test.stdout].map(stringLiteral))})`]
      : test.runs.map((inputs) => `self.assertNotRegex(${run(test.key, inputs)}[0], "^fault")`);
  const body = [stringLiteral(test.title), ...checks];
  return [`    def ${testName(test, number)}(self):`, ...body.map((line) => `        ${line}`)].join('\n');
}

/** `file` is the module's name, in the same folder. It is loaded by path, since that name need not be importable. */
export function renderPythonTests(unit: Unit, suite: TestSuite, file: string): string {
  const methods = testsOf(suite, unit.program, contentsInPython(unit).offers).map(method);
  return `"""${TESTS_NOTICE} Run it with python3, unittest or pytest."""
${WITHOUT_OWN_FOLDER}

import os
import runpy
import unittest

observe = runpy.run_path(os.path.join(os.path.dirname(os.path.abspath(__file__)), ${stringLiteral(file)}))["_observe"]


class Generated(unittest.TestCase):
${['    maxDiff = None', ...methods].join('\n\n')}


if __name__ == "__main__":
    unittest.main()
`;
}
