import { expect, test } from 'vitest';
import { sourceOf } from '../../dist/verify/data.js';
import { NO_SURROUNDINGS } from '../../dist/verify/runner.js';
import { shrunk } from '../../dist/verify/shrink.js';

const text = (value) => ({ kind: 'string', value });

test('a huge array is cut down to the element that matters, and then that element', () => {
  const items = Array.from({ length: 50_000 }, (_, at) => text(at === 31_000 ? `${'a'.repeat(99)}!` : 'a'));
  const start = { args: [{ kind: 'array', items }], surroundings: NO_SURROUNDINGS };
  const { args } = shrunk(start, ({ args: [array] }) => array.items.some(({ value }) => value.includes('!')));
  expect(args.map(sourceOf)).toEqual(['["!"]']);
});

test('JSON on standard input loses the keys that do not matter', () => {
  const stdin = JSON.stringify({ a: 1, b: { c: 2, d: 'x'.repeat(40) } });
  const smaller = shrunk({ args: [], surroundings: { ...NO_SURROUNDINGS, stdin } }, ({ surroundings }) =>
    Boolean(JSON.parse(surroundings.stdin).b?.d),
  );
  expect(smaller.surroundings.stdin).toBe('{"b":{"d":"x"}}');
});
