// Mistakes that other languages teach: each is named, and none is "repaired" into another meaning.
import { expect, test } from 'vitest';
import { fix } from '../../dist/tools/fix/fix.js';
import { build, circuit, errorsOf } from './support.js';

const codesOf = (text) => build(text).diagnostics.map(({ code }) => code);
const repaired = (content) => fix({ path: 'main.pcd', content }).text;
const withArray = (statement) => `import "stdlib/array.pcd"; PC main { let a = [1]; ${statement} OUTPUT a; }`;

test.each(['a.push(2);', 'set(a, 0, 2);', 'if 1 { a.sort(); }', '[a][0].pop();', 'MC_18.STORE(a, 0, 1);'])(
  'the lost result of %s is a warning',
  (statement) => {
    expect(codesOf(withArray(statement))).toEqual(['W_UNUSED_RESULT']);
    expect(repaired(withArray(statement))).toBe(withArray(statement));
  },
);

test.each(['let _ = a.pop();', 'a.map(|x| MC_31.YIELD(x));', 'let a = if 1 { a.push(1) } else { a };'])(
  '%s loses nothing',
  (statement) => expect(codesOf(withArray(statement))).toEqual([]),
);

test("a function of one's own may have the name of an update", () => {
  expect(codesOf('fn sort(x) { MC_31.YIELD(x) } PC main { sort(1); OUTPUT 0; }')).toEqual([]);
});

test('a case without its enum is a warning, as it takes any value', () => {
  const text = 'enum C { Red, Blue, Green } PC main { OUTPUT match C::Green { C::Red => 1, Blue => 2 }; }';
  expect(codesOf(text)).toEqual(['W_UNUSED_BINDING']);
});

test('a misspelt annotation is a warning, and enforces its rule once repaired', () => {
  const text = '@security_sensitve fn pay(x) { x }';
  expect(codesOf(text)).toEqual(['W_UNKNOWN_ANNOTATION']);
  expect(codesOf(repaired(text))).toEqual(['E_TRUST']);
});

test.each(['|x| { n += x; }', 'fn(x) { n = x; }', '|| { n--; }', '|| { let n = 1; || { n++; } }'])(
  'an assignment to what %s captured is left to the author',
  (closure) => {
    const text = circuit(`let n = 0; let _f = ${closure};`);
    expect(repaired(text)).toBe(text);
  },
);

test.each([
  ['let _f = || { var n = 0; n += 1; n };', 'let _f = || { let n = 0; let n = n + 1; n };'],
  ['let _f = |x| x; _n = 1;', 'let _f = |x| x; let _n = 1;'],
  ['float _half = 1;', 'let _half: f64 = 1;'],
])('%s is repaired', (before, after) => expect(repaired(circuit(before))).toBe(circuit(after)));

test.each([
  ['for k, v in #{} { }', 'm[k]'],
  ['let a = [1]; let a[0] = 2;', 'set(a, i, value)'],
  ['let (_a, _b) = [1, 2];', 'let [a, b]'],
  ['let f = |(a, b)| a;', 'let (a, b) = pair'],
  ['if (1) OUTPUT 1;', 'if c {'],
  ['println!("a");', 'println(f"'],
  ['let as = 1;', 'reserved'],
  ['try { } catch (_e) { } finally { let x = 1; }', 'after the `try`'],
  ['let _x = sin(1.0);', 'MC_72.SIN'],
  ['let len = 0; let _n = len("a");', 'hides any function'],
])('%s is shown the way out', (statement, help) => {
  expect(errorsOf(circuit(statement))[0].help).toContain(help);
});
