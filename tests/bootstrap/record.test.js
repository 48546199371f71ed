import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { RECORD_FILE, recordedIn } from '../../dist/bootstrap/record.js';
import { gen1 } from '../selfhost/support.js';
import { ROOT } from '../support/cases.js';

test('the recorded hash is current; if not, run `npm run bootstrap:record`', () => {
  const recorded = recordedIn(readFileSync(join(ROOT, RECORD_FILE), 'utf8'));
  expect(recorded).toBe(createHash('sha256').update(gen1()).digest('hex'));
});

test.each(['', 'null', '{"version": 2}', '{"version": 1, "sha256": "abc"}'])('%j is no record', (text) => {
  expect(recordedIn(text)).toBeNull();
});
