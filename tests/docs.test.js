// Every PCD and BIR block of the manual is a complete file, and does what its inline expectations say.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadBir } from '../dist/vm/bir/load.js';
import { readExpectations, ROOT } from './support/cases.js';
import { checkExpectations, compileSource } from './support/run.js';

// The catalogue of errors runs its own examples, some of which need several files or raw bytes.
const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((file) => `docs/${file}`)].filter(
  (page) => page.endsWith('.md') && page !== 'docs/errors.md' && existsSync(join(ROOT, page)),
);

function blocksOf(page) {
  const text = readFileSync(join(ROOT, page), 'utf8').replaceAll('\r\n', '\n');
  return [...text.matchAll(/^( *)```(pcd|bir)\n([^]*?)^\1```$/gm)].map((match) => ({
    place: `${page}:${text.slice(0, match.index).split('\n').length}`,
    language: match[2],
    code: match[3].replace(new RegExp(`^${match[1]}`, 'gm'), ''),
  }));
}

/** A block that states no outcome, and has no circuit or one that needs inputs, only has to compile. */
function checkPcd(code) {
  const path = join(ROOT, 'block.pcd');
  const { bir, errors } = compileSource(code, { path });
  const { stdout, exit } = readExpectations(code);
  const runnable = bir !== null && loadBir(bir).circuit?.inputs.length === 0;
  if (runnable || stdout !== '' || exit !== 0) checkExpectations(code, path);
  else expect(errors).toEqual([]);
}

function checkBir(code) {
  expect(loadBir(code).functions).not.toEqual([]);
}

for (const { place, language, code } of PAGES.flatMap(blocksOf)) {
  test(place, () => (language === 'pcd' ? checkPcd(code) : checkBir(code)));
}
