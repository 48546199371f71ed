// The library against independent answers from JavaScript, on seeded inputs.
// Slow: it tries thousands of inputs for each function.
import { posix } from 'node:path';
import fc from 'fast-check';
import { test } from 'vitest';
import { agree, python, sample, textOf } from './agree.js';

test('JSON survives a round trip', () => {
  const values = sample(fc.jsonValue({ stringUnit: 'binary' }), 500).map((value) => JSON.parse(JSON.stringify(value)));
  agree('x', values, (x) => x);
});

test('parse accepts what JSON.parse accepts', () => {
  const tokens = [...'[]{},:"\\ \n\t01-+.e', '"a"', '{"a":', '[1,', 'true', 'null', '\\u0041', '12'];
  const accepts = (text) => {
    try {
      JSON.parse(text);
      return true;
    } catch {
      return false;
    }
  };
  agree(
    'try { parse(x); true } catch (err) { if (starts_with(err, "invalid JSON")) { false } else { err } }',
    sample(textOf(tokens, 5), 20_000),
    accepts,
  );
});

test('sort_by is the stable sort', () => {
  const rows = sample(fc.array(fc.tuple(fc.nat(5), fc.nat()), { maxLength: 70, size: 'max' }), 200);
  agree('[sort_by(x, |row| row[0]), sort(map(x, |row| row[1]))]', rows, (x) => [
    x.toSorted((a, b) => a[0] - b[0]),
    x.map((row) => row[1]).sort((a, b) => a - b),
  ]);
});

test('replace is replaceAll', () => {
  const text = textOf(['a', 'b', 'é']);
  agree('replace(x[0], x[1], x[2])', sample(fc.tuple(text, textOf('ab', 2), text)), ([s, old, by]) =>
    s.replaceAll(old, by),
  );
});

test('pow, gcd, lcm and sqrt are exact or saturated', () => {
  const [min, max] = [-(2n ** 63n), 2n ** 63n - 1n];
  const saturate = (n) => String(n < min ? min : n > max ? max : n);
  const abs = (n) => (n < 0n ? -n : n);
  const gcd = (a, b) => (b === 0n ? abs(a) : gcd(b, a % b));
  const integer = fc.oneof(fc.bigInt({ min, max }), fc.bigInt(-20n, 20n), fc.constantFrom(min, max)).map(String);
  const inputs = sample(fc.tuple(integer, integer, fc.nat(70)));
  agree(
    '{ let (a, b) = (to_int(x[0]), to_int(x[1])); map([pow(a, x[2]), gcd(a, b), lcm(a, b), sqrt(abs(a))], to_string) }',
    inputs,
    (x) => {
      const [a, b, exponent] = x.map(BigInt);
      let root = BigInt(Math.ceil(Math.sqrt(Number(abs(a)))));
      while (root * root > abs(a)) root--;
      return [a ** exponent, gcd(a, b), a * b === 0n ? 0n : abs(a * b) / gcd(a, b), root].map(saturate);
    },
  );
});

test('pow and sqrt of floats are the nearest floats', () => {
  const within = (min, max) => fc.integer({ min: min * 1e6, max: max * 1e6 }).map((n) => n / 1e6);
  const any = fc.double({ min: Number.MIN_VALUE, max: Number.MAX_VALUE, noNaN: true });
  const pairs = fc.oneof(
    fc.tuple(fc.constantFrom(10, 2, 3, 0.5, 0.1), fc.integer({ min: -1100, max: 1100 })),
    fc.tuple(within(1, 30), within(-250, 250)),
    fc.tuple(any, fc.oneof(within(-2, 2), fc.integer({ min: -3, max: 3 }))),
    fc.tuple(
      fc.nat(1000).map((n) => 1 + n * 2 ** -40),
      fc.integer(),
    ),
  );
  const inputs = sample(pairs, 600).map((pair) => pair.map(String));
  const right = `import decimal, math
a, b = map(float, x)
decimal.getcontext().prec = 800 if b % 1 == 0 and abs(b) < 2000 else 60
return [format(n, ".17e") for n in (float(decimal.Decimal(a) ** decimal.Decimal(b)), math.sqrt(a))]`;
  agree(
    '[pow(to_float(x[0]), to_float(x[1])), sqrt(to_float(x[0]))].map(|n| format_value(n, ".17e"))',
    inputs,
    python(right, inputs),
  );
});

test('pow of zeros, infinities and NaN is that of IEEE 754', () => {
  const edges = ['0', '-0', '1', '-1', '2', '-2', '3', '-3', '1e300', '-1e300', '1e999', '-1e999', 'NaN'];
  const inputs = edges.flatMap((a) => edges.map((b) => [a, b]));
  const right = `import ctypes
power = ctypes.CDLL(None).pow
power.restype = ctypes.c_double
return format(power(*(ctypes.c_double(float(n)) for n in x)), ".9e")`;
  agree(
    '{ let n = x.map(|t| if t == "NaN" { 0.0 / 0 } else { to_float(t) }); format_value(pow(n[0], n[1]), ".9e") }',
    inputs,
    python(right, inputs),
  );
});

const PATH = textOf(['/', '/', 'a', 'b', '.', '..', '../']).filter((path) => path !== '');
const normalize = (path) => posix.normalize(path).replace(/(?<=.)\/$/, '');

test('normalize and basename are those of POSIX', () => {
  agree('[normalize(x), basename(x)]', sample(PATH), (x) => [normalize(x), posix.basename(x) || '/']);
});

test('is_within holds exactly when it does from a deep working folder', () => {
  const resolve = (path) => posix.resolve('/w'.repeat(20), path);
  agree('is_within(x[0], x[1])', sample(fc.tuple(PATH, PATH), 5000), ([path, dir]) => {
    const climbs = posix.relative(resolve(dir), resolve(path)).split('/')[0] === '..';
    return posix.isAbsolute(path) === posix.isAbsolute(dir) && !climbs;
  });
});

test('glob_match agrees with a regular expression', () => {
  const pathOf = (part) => fc.array(part.filter(Boolean), { minLength: 1, maxLength: 3 }).map((all) => all.join('/'));
  const pattern = pathOf(
    fc.oneof(fc.constant('**'), textOf(['a', 'b', '*', '?', '[ab]', '[!a]', '{a,bc}', '{b,c{,a}}'], 3)),
  );
  const source = (part) =>
    part === '**'
      ? '(?:[^/]+/)*'
      : `${part
          .replace(/[{,}]/g, (c) => '(|)'['{,}'.indexOf(c)])
          .replaceAll('[!', '[^/')
          .replaceAll('?', '[^/]')
          .replaceAll('*', '[^/]*')}/`;
  agree('glob_match(x[0], x[1])', sample(fc.tuple(pattern, pathOf(textOf('abc', 3))), 5000), ([glob, path]) =>
    new RegExp(`^${glob.split('/').map(source).join('')}$`).test(`${path}/`),
  );
});
