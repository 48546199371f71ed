import { expect, test } from 'vitest';
import { compile } from '../../dist/index.js';

test('outside data may leave out a default, and have more keys where the struct is open', () => {
  const { program } = compile(`struct Open { id: i64, note: string = "none", .. } struct Closed { size: f64 = 1 }
    fn same(a: Open, b: Closed) { (a, b) }`);
  const both = [{ id: 1, note: 'none' }, { size: 1 }];
  expect(program.call('same', [{ id: 1, more: true }, {}]).value).toEqual(both);
  expect(program.call('same', [{ id: 1, note: null }, { size: null }]).value).toEqual(both);
  expect(program.call('same', [{}, {}]).fault.message).toMatch(/lacks the field id/);
  expect(program.call('same', [{ id: 1 }, { more: 1 }]).fault.message).toMatch(/no field of Closed/);
});
