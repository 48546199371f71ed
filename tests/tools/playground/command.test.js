// Slow: it starts the server and a solver.
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { writePlayground } from '../../../dist/tools/playground/node/write.js';
import { startPlayground } from '../../support/browser.js';
import { ROOT } from '../../support/cases.js';
import { brikc, scratch } from '../../support/cli.js';

describe('--out', () => {
  const read = (...path) => readFileSync(join(...path), 'utf8');

  test('writes the page with its notices, again and again, beside other files', () => {
    const folder = scratch({ 'site/notes.txt': 'mine' });
    expect(brikc(['playground', '--out', 'site'], { cwd: folder })).toMatchObject({ status: 0, stderr: '' });
    writePlayground(join(folder, 'site'));
    expect(read(folder, 'site/notes.txt')).toBe('mine');
    expect(JSON.parse(read(folder, 'site/site.json')).proves).toBe(false);
    for (const name of ['@codemirror/view', 'style-mod', 're2js', '@noble/hashes'])
      expect(read(folder, 'site/licences.txt')).toMatch(new RegExp(`^${name} \\d.*\\s+(.*MIT.*\\s+)?Copyright`, 'm'));
  });

  test('replaces what a manifest of version 1 records', () => {
    const manifest = read('tests/formats/playground-manifest-version-1.json');
    const folder = scratch({ '.brikc-playground.json': manifest, 'page.js': 'an older page' });
    writePlayground(folder);
    expect(read(folder, 'page.js')).toContain('licences.txt');
  });

  test.each(['index.html', 'site.json', 'worker.js/inside', '.brikc-playground.json'])(
    'writes nothing if %s is in the way',
    (name) => {
      const folder = scratch({ [name]: 'mine' });
      expect(() => writePlayground(folder)).toThrow(`${name.split('/')[0]} was not written by brikc playground`);
      expect([readdirSync(folder).length, read(folder, name)]).toEqual([1, 'mine']);
    },
  );

  test('keeps a file that was edited since, and follows no link', () => {
    const [edited, linked] = [scratch(), scratch()];
    writePlayground(edited);
    writeFileSync(join(edited, 'style.css'), 'mine');
    expect(() => writePlayground(edited)).toThrow('has changed since');
    symlinkSync('elsewhere', join(linked, 'index.html'));
    expect(() => writePlayground(linked)).toThrow('index.html');
    expect(() => writePlayground(join(edited, 'style.css'))).toThrow('it is a file');
  });

  test('does not go with --port', () => {
    const result = brikc(['playground', '--out', 'site', '--port', '0'], { cwd: scratch() });
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining('cannot be used with') });
  });
});

describe('the server', () => {
  let server;
  beforeAll(async () => void (server = await startPlayground(ROOT)));
  afterAll(async () => expect(await server.stop()).toBe(0));

  const ask = (path, { body, ...options } = {}) =>
    new Promise((resolve, reject) => {
      const answered = async (reply) =>
        resolve({ status: reply.statusCode, headers: reply.headers, text: await text(reply) });
      request(server.url, { path, agent: false, ...options }, answered)
        .on('error', reject)
        .end(body);
    });
  const post = (body, headers) =>
    ask('/prove', { method: 'POST', body, headers: { 'content-type': 'application/json', ...headers } });
  const prove = async (source) => JSON.parse((await post(JSON.stringify({ source }))).text);

  test('serves its own files on loopback, and no others', async () => {
    expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    expect(await ask('/?x')).toMatchObject({ status: 200, text: expect.stringContaining("default-src 'none'") });
    expect((await ask('/worker.js')).headers['content-security-policy']).toContain("default-src 'none'");
    for (const path of ['/package.json', '/../package.json', '/constructor'])
      expect((await ask(path)).status).toBe(404);
    expect(await ask('/prove')).toMatchObject({ status: 405, headers: { allow: 'POST' } });
  });

  test('refuses other sites, and bodies that are wrong', async () => {
    const body = '{"source": ""}';
    const answers = await Promise.all([
      ask('/', { headers: { host: 'site.example' } }),
      post(body, { origin: 'https://site.example' }),
      post(body, { 'content-type': 'text/plain' }),
      post(JSON.stringify({ source: ' '.repeat(2 ** 20) })),
      post('{"source": 1}'),
      post(Buffer.from('{"source": "\xff"}', 'latin1')),
    ]);
    expect(answers.map(({ status }) => status)).toEqual([403, 403, 415, 413, 400, 400]);
  });

  test('says that its port is taken', () => {
    const result = brikc(['playground', '--port', new URL(server.url).port]);
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining('the port is in use') });
  });

  const privateFile = () => join(scratch({ 'private.pcd': 'fn f() { "private text" }' }), 'private.pcd');

  // In one program, since each one starts a solver.
  test('proves and refutes, and reads no file for a program', async () => {
    const proofs = await prove(`fn a(n: i64) requires { n > 0 } { 1 / n }
      fn b(n: i64) { 1 / n }
      PC c { let text = MC_56.READ("${privateFile()}"); assert(len(text) == 0, text); OUTPUT 1; }`);
    expect(proofs).toMatchObject({
      status: 'refuted',
      findings: [
        { owner: 'a', line: 1, status: 'proved' },
        { owner: 'b', line: 2, status: 'refuted', details: ['n = 0', expect.stringContaining('main.pcd:2')] },
        { owner: 'c', line: 3, status: 'unknown' },
      ],
    });
    expect(JSON.stringify(proofs)).not.toContain('private text');
  });

  test('lets no program import its files', async () => {
    for (const path of [privateFile(), 'examples/hello.pcd', 'stdlib/../examples/hello.pcd'])
      expect((await prove(`import "${path}";\nPC a { OUTPUT 1; }`)).problem).toMatch(/main\.pcd:1: .*import/);
  });
});
