// Renders generated cases for `cargo test` and `rustc --test`.
import type { Datum, Inputs, TestSuite } from '../../verify/cases/suite.js';
import { type Test, testName, TESTS_NOTICE, testsOf } from '../cases.js';
import type { Unit } from '../unit.js';
import { floatLiteral, stringLiteral } from './terms.js';
import { contentsInRust, keyOf } from './translate.js';

function text(units: string): string {
  return `${stringLiteral(units)}.into()`;
}

function value(datum: Datum): string {
  const list = (items: readonly string[]): string => `vec![${items.join(', ')}]`;
  switch (datum.kind) {
    case 'i64':
      return `Int(${datum.value})`;
    case 'f64':
      return `Float(${floatLiteral(datum.value)})`;
    case 'bool':
      return `Bool(${datum.value})`;
    case 'string':
      return `Text(${text(datum.value)})`;
    case 'map':
      return `Map(${list(datum.entries.map((entry) => `(${entry.map(value).join(', ')})`))})`;
    case 'struct':
      return `Struct(${text(datum.symbol)}, ${list(datum.items.map((item, at) => `(${text(datum.fields[at])}, ${value(item)})`))})`;
    case 'enum':
      return `Variant(${text(datum.symbol)}, ${list(datum.items.map(value))})`;
    default:
      return `${datum.kind === 'array' ? 'Array' : 'Tuple'}(${list(datum.items.map(value))})`;
  }
}

function run(key: string | undefined, { args, surroundings: { args: words, stdin, env } }: Inputs): string {
  const operands = [
    keyOf({ key }),
    `&[${args.map(value).join(', ')}]`,
    `&[${words.map(stringLiteral).join(', ')}]`,
    stringLiteral(stdin),
    `&[${env.map((entry) => `(${entry.map(stringLiteral).join(', ')})`).join(', ')}]`,
  ];
  return `observe(${operands.join(', ')})`;
}

function testFunction(test: Test, number: number): string {
  const checks =
    test.is === 'case'
      ? [`assert_eq!(${run(test.key, test.inputs)}, [${[test.ending, test.stdout].map(stringLiteral).join(', ')}]);`]
      : test.runs.map((inputs) => `assert_no_fault(${run(test.key, inputs)});`);
  return ['#[test]', `fn ${testName(test, number)}() {`, ...checks.map((check) => `    ${check}`), '}'].join('\n');
}

/** `file` is the module's name, in the same folder. */
export function renderRustTests(unit: Unit, suite: TestSuite, file: string): string {
  const head = `// ${TESTS_NOTICE} Use \`cargo test\` or \`rustc --edition 2021 --test\`.
#![allow(unused)]

#[path = ${stringLiteral(file)}]
mod tested;
use tested::{Data::*, _observe as observe};

#[track_caller]
fn assert_no_fault([ending, _]: [String; 2]) {
    assert!(!ending.starts_with("fault"), "{ending}");
}`;
  return `${[head, ...testsOf(suite, unit.program, contentsInRust(unit).offers).map(testFunction)].join('\n\n')}\n`;
}
