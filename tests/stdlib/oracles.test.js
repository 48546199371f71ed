// The library against independent answers from JavaScript, on seeded inputs.
// Slow: it tries thousands of inputs for each function.
import { posix } from 'node:path';
import fc from 'fast-check';
import { test } from 'vitest';
import { agree, sample, textOf } from './agree.js';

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
  const pattern = pathOf(fc.oneof(fc.constant('**'), textOf(['a', 'b', '*', '?', '[ab]', '[!a]'], 3)));
  const source = (part) =>
    part === '**' ? '(?:[^/]+/)*' : `${part.replaceAll('[!', '[^/').replaceAll('?', '[^/]').replaceAll('*', '[^/]*')}/`;
  agree('glob_match(x[0], x[1])', sample(fc.tuple(pattern, pathOf(textOf('abc', 3))), 5000), ([glob, path]) =>
    new RegExp(`^${glob.split('/').map(source).join('')}$`).test(`${path}/`),
  );
});
