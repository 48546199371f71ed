// Renders generated cases as a C `main`, which calls the translated functions through runtime/testing.c.
import type { BirFunction, Program } from '../../vm/bir/program.js';
import { saturate } from '../../vm/values/integer.js';
import { Kind } from '../../vm/values/kinds.js';
import { type Shape, tupleShape } from '../../vm/values/record.js';
import { toStr } from '../../vm/values/text.js';
import { Float } from '../../vm/values/value.js';
import type { Datum, Expected, Inputs, TestGroup, TestSuite } from '../../verify/cases/suite.js';
import type { Constants } from './constants.js';
import { boxed, kindMask, stringLiteral } from './terms.js';

export function testedFunction({ kind, name }: TestGroup, program: Program): BirFunction {
  return (kind === 'circuit' ? program.circuit?.fn : program.exports.get(name)) as BirFunction;
}

function list(values: readonly string[]): string {
  return values.length === 0 ? '0, NULL' : `${values.length}, (Value[]){${values.join(', ')}}`;
}

class TestWriter {
  constructor(
    private readonly program: Program,
    private readonly constants: Constants,
  ) {}

  /** A statement. With nothing expected, the run must only not fault. */
  run(group: TestGroup, title: string, inputs: Inputs, expected?: Expected, stdout?: string): string {
    const { args, env, stdin } = inputs.surroundings;
    const texts = (items: readonly string[]): string => list(items.map((item) => this.text(item)));
    const fields = [
      stringLiteral(`${group.kind === 'circuit' ? 'PC ' : ''}${group.name}: ${title}`),
      this.constants.entry(testedFunction(group, this.program)),
      this.value({ kind: 'array', items: inputs.args }),
      ...[`make_array(${texts(args)})`, `make_map(${texts(env.flat())})`, this.text(stdin)],
      expected === undefined ? 'RUNNING, NONE' : this.ending(expected),
      stdout === undefined ? 'NONE' : this.text(stdout),
    ];
    return `run_case((Case){${fields.join(', ')}});`;
  }

  private ending(expected: Expected): string {
    if (expected.kind === 'fault') return `${expected.code}, NONE`;
    return expected.kind === 'status' ? `EXIT, of_int(${expected.status})` : `OUTPUT, ${this.value(expected.value)}`;
  }

  private text(units: string): string {
    return this.constants.literal(toStr(units)).code;
  }

  private value(datum: Datum): string {
    const values = (items: readonly Datum[]): string => list(items.map((item) => this.value(item)));
    switch (datum.kind) {
      case 'i64':
        return boxed(this.constants.literal(saturate(datum.value)));
      case 'f64':
        return boxed(this.constants.literal(new Float(datum.value)));
      case 'bool':
        return boxed(this.constants.literal(datum.value));
      case 'string':
        return this.text(datum.value);
      case 'array':
        return `make_array(${values(datum.items)})`;
      case 'map':
        return `make_map(${values(datum.entries.flat())})`;
      default: {
        const shape = 'symbol' in datum ? (this.program.shapes.get(datum.symbol) as Shape) : tupleShape(0);
        return `make_record(${this.constants.shape(shape)}, ${kindMask(Kind[datum.kind])}, ${values(datum.items)})`;
      }
    }
  }
}

/** Defines `run_cases`. Each case has a function of its own, since a large function is slow to compile. */
export function renderCases({ groups }: TestSuite, program: Program, constants: Constants): string {
  const writer = new TestWriter(program, constants);
  const runs = groups.flatMap((group) => [
    ...group.cases.map((each) => writer.run(group, each.title, each, each.expected, each.stdout)),
    ...(group.property?.inputs ?? []).map((each, at) =>
      writer.run(group, `the contracts hold on seeded input ${at + 1}`, each),
    ),
  ]);
  return [
    ...runs.map((run, at) => `OUTLINE void case${at}(void) { ${run} }`),
    '\nstatic void run_cases(void) {',
    ...runs.map((_, at) => `  case${at}();`),
    '}\n',
  ].join('\n');
}
