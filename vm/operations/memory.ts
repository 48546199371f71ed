// MC_16 to MC_23: arrays.
import { Fault } from '../fault.js';
import { descriptors } from '../io/descriptors.js';
import { spendOnElements } from '../meter.js';
import { itemAt, List, setItem, setOwned } from '../values/list.js';
import { checkArrayLength, zeroItems } from '../values/long-arrays.js';
import type { Int } from '../values/value.js';
import { checkedIndex, index, lengthOf, set } from './access.js';
import { define } from './operation.js';

export function nonNegative(n: Int, what: string): number {
  if (n < 0) throw new Fault('F_INDEX', `the ${what} ${n} is negative`);
  return Number(n);
}

function zeros(count: Int): List {
  const size = nonNegative(count, 'size');
  checkArrayLength(size);
  spendOnElements(size);
  return new List(zeroItems(size));
}

function swap(list: List, i: Int, j: Int): List {
  const [first, second] = [checkedIndex(list, i), checkedIndex(list, j)];
  const held = itemAt(list, first);
  return setOwned(setItem(list, first, itemAt(list, second)), second, held);
}

function fence(): number {
  descriptors().output.flush();
  return 0;
}

export const MEMORY_MONOMERS = define('monomer', [
  { usage: 'MC_16.ALLOC(n)', freshResult: true, types: 'i64 -> array', doc: 'An array of `n` zeros.', run: zeros },
  {
    usage: 'MC_17.LOAD(a, i)',
    aliasOf: 'index',
    firstOperand: 'selects',
    types: 'array, i64 -> any',
    doc: '`a[i]`.',
    run: index,
  },
  {
    usage: 'MC_18.STORE(a, i, v)',
    aliasOf: 'set',
    firstOperand: 'updates',
    takes: [0, 2],
    types: 'array, i64, any -> array',
    doc: '`a` with `v` at index `i`.',
    run: set,
  },
  {
    usage: 'MC_19.LEN_MEM(a)',
    aliasOf: 'len',
    firstOperand: 'inspects',
    smallResult: true,
    types: 'array -> i64',
    doc: 'The length of an array.',
    run: lengthOf,
  },
  { usage: 'MC_20.COPY(a)', types: 'array -> array', doc: 'An equal array.', run: (list: List) => list },
  {
    usage: 'MC_21.SWAP(a, i, j)',
    firstOperand: 'updates',
    takes: [0],
    types: 'array, i64, i64 -> array',
    doc: '`a` with two elements exchanged.',
    run: swap,
  },
  {
    usage: 'MC_22.ZERO(a)',
    firstOperand: 'replaces',
    freshResult: true,
    types: 'array -> array',
    doc: 'As many zeros as `a` has elements.',
    run: (list: List) => zeros(list.size),
  },
  { usage: 'MC_23.FENCE()', touchesHost: true, types: '-> i64', doc: 'Writes pending output; gives 0.', run: fence },
]);
