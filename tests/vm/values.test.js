// Arrays, maps and strings against plain copying models, with updates and reads on any earlier version.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as access from '../../dist/vm/operations/access.js';
import { operationNamed } from '../../dist/vm/operations/table.js';
import { dictOf, keysOf, valuesOf } from '../../dist/vm/values/dict.js';
import { itemsOf, List, pushItem } from '../../dist/vm/values/list.js';
import { SlotTable } from '../../dist/vm/values/slot-table.js';
import { concat, toStr, unitsOf } from '../../dist/vm/values/text.js';
import { compareStrs, findStr } from '../../dist/vm/values/text-search.js';
import { runs } from '../support/effort.js';

/** Mostly the latest version, so that histories grow long. */
const steps = fc.array(
  fc.record({ back: fc.constantFrom(0, 0, 0, 0, 0, 0, 0, 1, 2, 30), action: fc.nat(9), n: fc.nat(40) }),
  { maxLength: 200, size: 'max' },
);

function holds(start, update, check) {
  fc.assert(
    fc.property(steps, (script) => {
      const versions = [start()];
      script.forEach(({ back, action, n }, time) =>
        versions.push(update(versions.at(-1 - back) ?? versions[0], action, n, time)),
      );
      versions.forEach(check);
    }),
    runs(150),
  );
}

test('every version of an array keeps its elements', () => {
  const numbers = () => Array.from({ length: 20 }, (_, index) => index);
  holds(
    () => [new List(numbers()), numbers()],
    ([list, model], action, n, time) => {
      if (action < 2 || model.length === 0) return [pushItem(list, time), [...model, time]];
      if (action < 4) return [access.pop(list).f0, model.slice(0, -1)];
      return [access.set(list, n % model.length, time), model.with(n % model.length, time)];
    },
    ([list, model]) => expect(itemsOf(list)).toEqual(model),
  );
});

test('an element of any version of a long array is read right', () => {
  const numbers = () => Array.from({ length: 1000 }, (_, index) => index);
  holds(
    () => [new List(numbers()), numbers()],
    ([list, model], action, n, time) => {
      const at = model.length - 1 - (n % 4);
      const next =
        action < 2
          ? [pushItem(list, -time), [...model, -time]]
          : action < 4
            ? [access.pop(list).f0, model.slice(0, -1)]
            : [access.set(list, at, -time), model.with(at, -time)];
      expect(access.index(list, at)).toBe(model[at]);
      return next;
    },
    ([list, model]) => expect(access.index(list, model.length - 2)).toBe(model.at(-2)),
  );
});

test('a swap written with two updates copies nothing', () => {
  const list = new List(Array.from({ length: 1000 }, (_, index) => index));
  const storage = list.items;
  const swapped = access.set(access.set(list, 1, access.index(list, 7)), 7, access.index(list, 1));
  expect([access.index(swapped, 1), access.index(swapped, 7), list.items.length]).toEqual([7, 1, 0]);
  expect(swapped.items).toBe(storage);
});

test('every version of a map keeps its entries and their order', () => {
  holds(
    () => [dictOf([], []), new Map()],
    ([dict, model], action, n, time) => {
      const [key, copy] = [n % 2 ? n : `k${n}`, new Map(model)];
      expect(access.get(dict, key, -1)).toBe(model.get(key) ?? -1);
      if (action > 3) return [access.set(dict, key, time), copy.set(key, time)];
      copy.delete(key);
      return [access.remove(dict, key), copy];
    },
    ([dict, model]) =>
      expect([dict.count, keysOf(dict), valuesOf(dict)]).toEqual([model.size, [...model.keys()], [...model.values()]]),
  );
});

test('every version of a string keeps its characters, and has one form', () => {
  const pieces = ['a', 'é', 'bc'.repeat(100), '\uFF5E', 'x'.repeat(600), '😀'];
  holds(
    () => ['', []],
    ([s, model], action, n) => {
      const at = (n * 37) % (model.length + 1);
      if (at < model.length && action % 2) expect(unitsOf(access.index(s, at))).toBe(model[at]);
      if (action === 0) return [access.slice(s, at, at + n * 20), model.slice(at, at + n * 20)];
      const piece = pieces[n % (action > 7 ? 6 : 5)];
      return action === 1
        ? [concat(toStr(piece), s), [...piece, ...model]]
        : [concat(s, toStr(piece)), [...model, ...piece]];
    },
    ([s, model]) => {
      expect([unitsOf(s), s.length, typeof s]).toEqual([model.join(''), model.length, typeof toStr(model.join(''))]);
      expect(findStr(s, 'é')).toBe(model.indexOf('é'));
    },
  );
});

test('a long pattern is found where the platform finds it', () => {
  const text = `${'ab'.repeat(400)}c${'ab'.repeat(300)}d`;
  for (const part of [`${'ab'.repeat(200)}c`, `${'ab'.repeat(250)}d`, `${'ab'.repeat(350)}d`]) {
    expect(findStr(toStr(text), toStr(part))).toBe(text.indexOf(part));
  }
});

test('strings are ordered by code point, not by UTF-16 unit', () => {
  const ordered = ['', 'a', 'a\uFF5E', 'a😀', 'a😀b', 'a😁', '\uFF5E', '😀'];
  expect(ordered.toReversed().map(toStr).sort(compareStrs).map(unitsOf)).toEqual(ordered);
});

test('an f-string that starts with a long string appends to it, instead of copying it', () => {
  const long = toStr('x'.repeat(1000));
  expect(concat('', long)).toBe(long);
});

test('trim of a long string drops just the white space at its ends', () => {
  const [space, middle] = [' \u3000\n'.repeat(300), 'a 😀'.repeat(300)];
  const trimmed = (text) => unitsOf(operationNamed('MC_47.TRIM').run(toStr(text)));
  expect([space + middle + space, middle, `${space}😀`, space].map(trimmed)).toEqual([middle, middle, '😀', '']);
});

test('a table of slots finds an integer that came before the array reached it', () => {
  const table = new SlotTable();
  [50, -1, '2', ...Array.from({ length: 30 }, (_, at) => at * 2 + 1)].forEach((key, slot) => table.set(key, slot));
  expect([50, -1, '2', 2, 1, 59, 61].map((key) => table.get(key))).toEqual([0, 1, 2, -1, 3, 32, -1]);
});
