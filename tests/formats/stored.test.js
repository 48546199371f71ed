// Files as the first release wrote them. Every later one must open them, so they are never regenerated.
import { expect, test } from 'vitest';
import { brikc } from '../support/cli.js';

const BIR = 'tests/formats/version-1.bir';
const RESULT = { status: 0, stdout: 'é\n😀(60, "hi", 2.0, 6)\n', stderr: '' };

test('BIR of version 1 runs', () => {
  expect(brikc(['run', BIR, '--input', 'n=5'], { stdin: 'hi\n' })).toEqual(RESULT);
});

test('a log of version 1 replays', () => {
  expect(brikc(['run', BIR, '--replay', 'tests/formats/version-1.jsonl'])).toEqual(RESULT);
});
