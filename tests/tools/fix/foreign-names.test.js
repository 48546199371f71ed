import { expect, test } from 'vitest';
import { SAME_FUNCTIONS, SIMILAR_FUNCTIONS } from '../../../dist/compiler/resolve/foreign-names.js';
import { fix } from '../../../dist/tools/fix/fix.js';

const repair = (content) => fix({ path: 'main.pcd', content });
const circuit = (value) => `PC p(s: string) { OUTPUT ${value}; }`;

test.each([
  ['sorted(s.strip().to_uppercase().split_whitespace())', 'sort(s.trim().upper().words())'],
  ['s.length + [s].size', 's.len() + [s].len()'],
  ['sha256(s)', 'MC_52.SHA256(s)'],
  ['Math.max(parseInt(s), s.size())', 'max(parse_int(s), s.len())'],
  ['json.dumps(JSON.parse(s))', 'stringify(parse(s))'],
  ['console.log(str(s).startswith("a"))', 'println(to_string(s).starts_with("a"))'],
])('%s', (foreign, ours) => {
  const { text, diagnostics } = repair(circuit(foreign));
  expect(diagnostics).toEqual([]);
  expect(text).toContain(circuit(ours));
});

test.each([
  ['ours means something else here', `fn trim(s) { s } ${circuit('strip(s)')}`],
  ['it may be a slip for a function of the file', `fn strips(s) { s } ${circuit('strip(s)')}`],
  [
    'ours gives another number',
    `import "stdlib/math.pcd"; ${circuit('(s, Math.sqrt(2), math.pow(2, -1), Math.round(-2.5))')}`,
  ],
  ['there is a choice', circuit('int(s)')],
  ['it stands for a variable', circuit('(s, size)')],
])('nothing is applied where %s', (_, text) => {
  expect(repair(text)).toMatchObject({ text, applied: [] });
});

test('no word is both the same as ours and only similar', () => {
  expect([...SAME_FUNCTIONS.keys()].filter((word) => SIMILAR_FUNCTIONS.has(word))).toEqual([]);
});
