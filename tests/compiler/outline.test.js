import { expect, test } from 'vitest';
import { analyze, compile } from '../../dist/compiler/compile.js';
import { outline } from '../../dist/compiler/modules/outline.js';
import { parse } from '../../dist/compiler/syntax/parser.js';
import { Source } from '../../dist/compiler/syntax/source.js';
import { STDLIB } from '../../dist/stdlib.js';

test('a library function is read only once something reaches it', () => {
  const content = 'import "stdlib/math.pcd"; PC p { OUTPUT abs(-1); }';
  const [math] = compile({ path: 'p.pcd', content }).program.modules;
  expect(math.tree.items.filter(({ parsed }) => parsed).map(({ name }) => name.text)).toEqual(['abs']);
  expect(math.offered.get('gcd').frame.parameters).toHaveLength(2);
});

test.each([...STDLIB])('the outline of %s holds what a full parse gives', (path, text) => {
  const source = new Source(path, text);
  const full = parse(source).tree.items.filter(({ kind }) => kind !== 'test');
  const like = (item, at) => Object.fromEntries(Object.keys(full[at]).map((key) => [key, item[key]]));
  expect(outline(source).items.map(like)).toEqual(full);
});

test.each([...STDLIB])('%s has none of the mistakes that an outline would pass over', (path, content) => {
  expect(analyze({ path, content }).diagnostics).toEqual([]);
});
