// Puts generated test cases into the form that the js, py and rs runtimes check: how a run ends, and what it prints.
// Results are compared as text, because text tells 1 from 1.0 and finds NaN equal to itself, and `==` does neither.
import type { Program } from '../vm/bir/program.js';
import { showQuoted } from '../vm/values/show.js';
import { UNIT } from '../vm/values/record.js';
import type { Expected, Inputs, TestSuite } from '../verify/cases/suite.js';
import { valueOf } from '../verify/data.js';
import type { Offer } from './exports.js';

export type Test = { readonly title: string; readonly key: string | undefined } & (
  | { readonly is: 'case'; readonly inputs: Inputs; readonly ending: string; readonly stdout: string }
  /** No run on these inputs ends in a fault. */
  | { readonly is: 'property'; readonly runs: readonly Inputs[] }
);

export const TESTS_NOTICE = 'Written by `brikc compile --emit-tests`. The expected values are what the VM gave then.';

function endingOf(expected: Expected, program: Program): string {
  if (expected.kind === 'value') return `value ${showQuoted(valueOf(expected.value, program, () => UNIT))}`;
  return expected.kind === 'status' ? `status ${expected.status}` : `fault ${expected.code}`;
}

/** For what the output offers. */
export function testsOf({ groups }: TestSuite, program: Program, offers: readonly Offer[]): Test[] {
  return groups.flatMap(({ kind, name, cases, property }): Test[] => {
    const key = kind === 'circuit' ? undefined : name;
    if (!offers.some((offer) => offer.key === key)) return [];
    const titled = (title: string): string => `${kind === 'circuit' ? 'PC ' : ''}${name}: ${title}`;
    const tests = cases.map((each): Test => {
      const ending = endingOf(each.expected, program);
      return { is: 'case', title: titled(each.title), key, inputs: each, ending, stdout: each.stdout };
    });
    if (property === null) return tests;
    return [
      ...tests,
      { is: 'property', title: titled('the contracts hold on seeded inputs'), key, runs: property.inputs },
    ];
  });
}

/** An identifier, unique by its number. */
export function testName({ title }: Test, number: number): string {
  return `test_${number + 1}_${title.replace(/[\W_]+/g, '_').toLowerCase()}`;
}
