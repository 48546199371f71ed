// Slow: it tries every operation on awkward operands.
import { expect, test } from 'vitest';
import { MONOMERS, OPERATIONS } from '../../dist/vm/operations/table.js';
import { Kind } from '../../dist/vm/values/kinds.js';
import { runBir } from './both-engines.js';

/** Instructions that leave a value of each kind in a register. */
const SAMPLES = [
  [Kind.i64, 'move 1'],
  [Kind.i64, 'move -9007199254740993'],
  [Kind.f64, 'move 1.5'],
  [Kind.bool, 'move true'],
  [Kind.string, 'move "ab"'],
  [Kind.string, 'move "a😀"'],
  [Kind.array, 'array 1 2'],
  [Kind.map, 'map "ab" 1 1 2'],
  [Kind.tuple, 'tuple 1 2'],
  [Kind.struct, 'struct P 1'],
  [Kind.enum, 'variant E::A'],
  [Kind.function, 'closure @main'],
];

function combinations(arity) {
  return arity === 0 ? [[]] : combinations(arity - 1).flatMap((rest) => SAMPLES.map((_, index) => [...rest, index]));
}

/** Prints, for each combination of operands, the result's kind and text or the fault's message. */
function program(name, cases, hideKinds) {
  const samples = SAMPLES.map(
    ([, make], index) =>
      `%s${index} = ${make}${hideKinds ? `\n%box = array %s${index}\n%s${index} = index %box 0` : ''}`,
  );
  const attempt = (operands) =>
    `try\n%r = ${name} ${operands.map((index) => `%s${index}`).join(' ')}\n%k = type_of %r\n%k = tuple %k %r\ncatch %k\nend\n%k = MC_31.YIELD %k`;
  const chunks = Array.from({ length: Math.ceil(cases.length / 144) }, (_, at) =>
    cases.slice(at * 144, (at + 1) * 144),
  );
  const functions = chunks.map(
    (chunk, at) => `fn @f${at}() in "t" line 1\n${samples.join('\n')}\n${chunk.map(attempt).join('\n')}\nend`,
  );
  const calls = chunks.map((_, at) => `%x = call @f${at}`).join('\n');
  return `bir 1\nstruct P(x: any)\nvariant E::A()\ncircuit @main()\nfn @main() in "t" line 1\n${calls}\nend\n${functions.join('\n')}\nend bir\n`;
}

const touchesWorld = ({ monomer, effects }) =>
  effects.length > 0 || (monomer >= 32 && monomer <= 39) || monomer === 47 || monomer === 55;
const pure = [...OPERATIONS.values()].filter(
  (each) => each.run !== null && each.group !== 'library' && !touchesWorld(each) && !each.name.startsWith('assert'),
);

test.each(pure)(
  '$name raises F_TYPE exactly outside its signatures, and gives the kinds that they say',
  ({ name, label, signatures }) => {
    const cases = [...new Set(signatures.map(({ params }) => params.length))].flatMap(combinations);
    const lines = runBir(program(name, cases, false)).stdout.split('\n');
    expect(runBir(program(name, cases, true)).stdout.split('\n')).toEqual(lines);
    const wrong = cases.filter((operands, at) => {
      const fitting = signatures.filter(
        ({ params }) => params.length === operands.length && params.every((mask, k) => mask & SAMPLES[operands[k]][0]),
      );
      const kind = Kind[/^\("(\w+)", /.exec(lines[at])?.[1]];
      if (fitting.length === 0) return !lines[at].startsWith(`${label} needs `);
      return kind === undefined
        ? lines[at].startsWith(`${label} needs `)
        : !fitting.some(({ result }) => result & kind);
    });
    expect(wrong).toEqual([]);
  },
);

test('the monomers are in the order of their numbers, and no two share one', () => {
  const numbers = MONOMERS.map(({ monomer }) => monomer);
  expect(numbers).toEqual([...new Set(numbers)].sort((a, b) => a - b));
});

test.each([...OPERATIONS.values()].filter(({ traits }) => traits.aliasOf))('$name is a true alias', (alias) => {
  const original = OPERATIONS.get(alias.canonicalName);
  expect(original.traits.aliasOf).toBeUndefined();
  expect(alias.unchecked).toBe(original.unchecked);
  // They share a function in each target's runtime.
  const calling = ({ parameters, effects, traits }) => [parameters.length, effects, traits.takes, traits.facilities];
  expect(calling(alias)).toEqual(calling(original));
  for (const { params } of alias.signatures) {
    const covers = (wider) => params.every((mask, at) => (mask & wider.params[at]) === mask);
    expect(original.signatures.some(covers)).toBe(true);
  }
});
