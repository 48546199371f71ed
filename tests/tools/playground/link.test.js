import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readLink, writeLink } from '../../../dist/tools/playground/link.js';
import { BLANK } from '../../../dist/tools/playground/sketch.js';

const STORED = readFileSync('tests/formats/playground-link-version-1.txt', 'utf8').trim();
const DAMAGED = { problem: expect.stringContaining('This link is damaged') };
const linkTo = (json) => `v1.${gzipSync(json).toString('base64url')}`;

test('a link of version 1 opens whole', async () => {
  expect((await readLink(STORED)).sketch).toEqual({
    source: expect.stringMatching(/^\/\/ é 😀\nPC shared[^]*\}\n$/),
    inputs: { name: 'Zoë' },
    stdin: ' in ',
    args: 'a\nb',
    action: '{}',
    history: '[]',
    view: 'certificate',
  });
});

test('any text comes back as it went in', async () => {
  const sketch = { ...BLANK, source: '\uFEFF\0\r\n\ud800#%+/ 😀', inputs: JSON.parse('{"__proto__": "x"}') };
  const { fragment } = await writeLink(sketch);
  expect(fragment).toMatch(/^v1\.[\w-]+$/);
  expect(await readLink(fragment)).toEqual({ sketch });
});

test('a link needs only its source', async () => {
  expect(await readLink(linkTo('{"source": "x"}'))).toEqual({ sketch: { ...BLANK, source: 'x' } });
});

test('a link that is cut short or changed never opens as another program', async () => {
  for (let length = 0; length < STORED.length; length++)
    expect(await readLink(STORED.slice(0, length))).toEqual(DAMAGED);
  // The header of gzip has no checksum, and the last character has spare bits.
  for (let at = 20; at < STORED.length - 1; at += 5) {
    const read = await readLink(STORED.slice(0, at) + (STORED[at] === 'A' ? 'g' : 'A') + STORED.slice(at + 1));
    expect([DAMAGED, await readLink(STORED)]).toContainEqual(read);
  }
});

test.each(['null', '{}', '{"source": 1}', '{"source": "", "view": "x"}', '{"source": "", "inputs": {"n": 1}}', '{'])(
  '%s is no program',
  async (json) => expect(await readLink(linkTo(json))).toEqual(DAMAGED),
);

test('a later version, and too large a program, are named as such', async () => {
  expect((await readLink(STORED.replace('v1', 'v2'))).problem).toContain('has version 2');
  const source = ' '.repeat(2 ** 20);
  expect((await readLink(linkTo(JSON.stringify({ source })))).problem).toContain('at most 1 MiB');
  expect((await writeLink({ ...BLANK, source })).problem).toContain('at most 1 MiB');
});
