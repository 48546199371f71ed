import { describe, expect, test } from 'vitest';
import { libraryModules } from '../../../dist/tools/reference/entries.js';
import { explainAbsence, labelOf, lookUp } from '../../../dist/tools/reference/look-up.js';
import { libraryPage, monomersPage } from '../../../dist/tools/reference/pages.js';
import { MONOMERS } from '../../../dist/vm/operations/table.js';
import { brikc } from '../../support/cli.js';

test('the generated pages are fresh', async () => {
  await expect(monomersPage()).toMatchFileSnapshot('../../../docs/monomers.md');
  await expect(libraryPage()).toMatchFileSnapshot('../../../docs/library.md');
});

test('every module and library function is documented', () => {
  expect(libraryModules().filter(({ summary, functions }) => summary === '' || functions.length === 0)).toEqual([]);
  expect(libraryModules().flatMap(({ functions }) => functions.filter(({ doc }) => doc === ''))).toEqual([]);
});

test.each([
  ['0', ['MC_00.ADD8']],
  ['mc_40', ['MC_40.CONCAT']],
  ['MC_40.CONCAT', ['MC_40.CONCAT']],
  ['CONCAT', ['MC_40.CONCAT']],
  ['concat', ['concat']],
  ['read', ['MC_32.READ', 'MC_56.READ']],
  ['PUSH', ['push']],
  ['MC_46.TRIM', ['MC_47.TRIM']],
  ['_segments', []],
  ['constructor', []],
])('looking up %s finds %j', (query, labels) => {
  expect(lookUp(query).map(labelOf)).toEqual(labels);
});

test.each([
  [String(MONOMERS.length), `from 0 to ${MONOMERS.length - 1}`],
  ['MC_40.HASH', 'is MC_40.CONCAT'],
  ['pad', 'did you mean pad_left, pad_right?'],
])('the absence of %s is explained', (query, reason) => {
  expect(lookUp(query)).toEqual([]);
  expect(explainAbsence(query)).toContain(reason);
});

describe('brikc catalog', () => {
  test('lists every monomer once', () => {
    expect(brikc(['catalog']).stdout.match(/^ {2}MC_\d+\./gm)).toHaveLength(MONOMERS.length);
    const entries = JSON.parse(brikc(['catalog', '--json']).stdout);
    expect(entries.map(({ number }) => number)).toEqual(MONOMERS.map(({ monomer }) => monomer));
    expect(entries.filter(({ core }) => core)).toHaveLength(64);
  });

  test('describes one entry', () => {
    expect(brikc(['catalog', '53']).stdout).toMatch(/^MC_53\.RAND\(n\)\n[^]*effects: random\n$/);
    expect(JSON.parse(brikc(['catalog', 'sort', '--json']).stdout)).toMatchObject([{ module: 'stdlib/array.pcd' }]);
  });

  test('refuses an unknown name as a usage error', () => {
    expect(brikc(['catalog', 'nothing'])).toEqual({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining('"nothing"'),
    });
  });
});
