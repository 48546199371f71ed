// Types real programs from the top, and asks for everything at each stop.
// Slow: it analyses every example at many stages of being typed.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FEATURES } from '../../../dist/tools/lsp/features.js';
import { Workspace } from '../../../dist/tools/lsp/workspace.js';
import { ROOT } from '../../support/cases.js';

const STOPS = 15;
const examples = readdirSync(join(ROOT, 'examples')).filter((name) => name.endsWith('.pcd'));
const files = ['tests/tools/format/every-form.txt', ...examples.slice(0, 3).map((name) => `examples/${name}`)];

function rangesIn(value) {
  if (typeof value !== 'object' || value === null) return [];
  return value.start && value.end
    ? [value]
    : [...(value instanceof Map ? value.values() : Object.values(value))].flatMap(rangesIn);
}

test.each(files)('every answer about a part of %s lies inside it', (file) => {
  const whole = readFileSync(join(ROOT, file), 'utf8');
  for (let stop = 0; stop <= STOPS; stop++) {
    const cut = Math.floor((whole.length * stop) / STOPS);
    for (const text of [whole.slice(0, cut), whole.slice(0, cut) + whole.slice(cut + 7)]) {
      const workspace = new Workspace({ uri: 'untitled:a', text }, []);
      const position = workspace.positionOf(cut);
      const params = { position, range: { start: position, end: position }, context: {} };
      const lines = text.split('\n');
      const isInside = ({ line, character }) => character >= 0 && character <= lines[line]?.length;
      for (const [name, feature] of Object.entries(FEATURES)) {
        const answer = feature(workspace, params);
        if (name === 'semanticTokens') expect(answer.data.filter((number) => !(number >= 0))).toEqual([]);
        if (JSON.stringify(answer instanceof Map ? [...answer] : answer).includes('file:')) continue;
        expect(rangesIn(answer).filter(({ start, end }) => !isInside(start) || !isInside(end))).toEqual([]);
      }
    }
  }
});
