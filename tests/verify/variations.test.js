import { expect, test } from 'vitest';
import { analyze } from '../../dist/compiler/compile.js';
import { NO_SURROUNDINGS } from '../../dist/verify/runner.js';
import { searchNear } from '../../dist/verify/variations.js';
import { proverFor } from '../../dist/verify/verify.js';
import { platform } from './support.js';

/** The runs of a search that finds nothing, from an array of this length. */
function runsFrom(length) {
  const { program } = analyze({ path: 'case.pcd', content: 'fn f(xs: array<i64>, s: string) { (xs, s) }' });
  const [unit] = proverFor(program, { platform }, {}).subject.units;
  const args = [
    { kind: 'array', items: Array.from({ length }, () => ({ kind: 'i64', value: 0n })) },
    { kind: 'string', value: '' },
  ];
  let runs = 0;
  const run = () => (runs++, { isFound: false, ending: '', steps: 1 });
  searchNear([unit.fn], [{ inputs: { args, surroundings: NO_SURROUNDINGS }, texts: [], examples: [] }], run, false);
  return runs;
}

test('a search from a huge input ends after few runs', () => {
  expect(runsFrom(8)).toBeGreaterThan(2000);
  expect(runsFrom(20_000)).toBeLessThan(50);
});

test('a search tries a folder together with a path in it', () => {
  const content = 'fn f(paths: array<string>, folder: string) { (paths, folder, "**/*.pem") }';
  const [unit] = proverFor(analyze({ path: 'case.pcd', content }).program, { platform }, {}).subject.units;
  const text = (value) => ({ kind: 'string', value });
  const args = [{ kind: 'array', items: [text('x'), text('y')] }, text('')];
  const run = ({ args: [{ items }, folder] }) => {
    const isFound = folder.value.length > 1 && items.every(({ value }) => value === `${folder.value}/a.pem`);
    return { isFound, ending: '', steps: 1 };
  };
  const start = { inputs: { args, surroundings: NO_SURROUNDINGS }, texts: [], examples: [] };
  expect(searchNear([unit.fn], [start], run, false)).toBe(true);
});

test('a search changes the command line and the environment', () => {
  const content = 'PC p { OUTPUT MC_63.ENV("ARGV_1") == "--force" && MC_63.ENV("MODE") == "live"; }';
  const [unit] = proverFor(analyze({ path: 'case.pcd', content }).program, { platform }, {}).subject.units;
  const run = ({ surroundings: { args, env } }) => {
    const hits = [args[0] === '--force', env[0][1] === 'live'];
    return { isFound: hits.every(Boolean), ending: hits.join(), steps: 1 };
  };
  const inputs = { args: [], surroundings: { args: ['a'], env: [['MODE', 'a']], stdin: '' } };
  expect(searchNear([unit.fn], [{ inputs, texts: [], examples: [] }], run, false)).toBe(true);
});
