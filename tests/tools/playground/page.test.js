// The page in Chromium. Most tests use the written folder, under a sub-path of a server that knows nothing of brikc.
// Slow: it starts a browser, and bootstraps in it.
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { recordedHash } from '../../../dist/host/node/recorded-hash.js';
import { writePlayground } from '../../../dist/tools/playground/node/write.js';
import { CHROMIUM, launchChromium, startPlayground } from '../../support/browser.js';

const PATIENCE = 60_000;
const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };
const fixture = (name) => readFileSync(`tests/formats/playground-${name}`, 'utf8').trim();

describe.skipIf(!CHROMIUM && !process.env.CI)('the page', () => {
  const complaints = [];
  let visits = 0;
  let folder, server, browser, context, page, url;

  beforeAll(async () => {
    writePlayground((folder = mkdtempSync(join(tmpdir(), 'brikc-site-'))));
    server = createServer((request, response) => {
      const name = /^\/some\/path\/([\w.]*)(\?.*)?$/.exec(request.url)?.[1].replace(/^$/, 'index.html');
      if (!name || !existsSync(join(folder, name))) return response.writeHead(404).end();
      response
        .writeHead(200, { 'content-type': TYPES[extname(name)] ?? 'text/plain' })
        .end(readFileSync(join(folder, name)));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    url = `http://127.0.0.1:${server.address().port}/some/path/`;
    browser = await launchChromium();
    context = await browser.newContext({ permissions: ['clipboard-read', 'clipboard-write'] });
    context.setDefaultTimeout(PATIENCE);
    // A breach of the page's policy is reported on the console.
    context.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
    context.on('weberror', (error) => complaints.push(String(error.error())));
    context.on('request', (request) => request.url().startsWith('http://127.0.0.1:') || complaints.push(request.url()));
    page = await context.newPage();
    await page.goto(url);
  });

  afterEach(() => expect(complaints.splice(0)).toEqual([]));

  afterAll(async () => {
    await browser?.close();
    server?.close();
    rmSync(folder, { recursive: true, force: true });
  });

  // Each look costs three processes some work.
  const eventually = (read) => expect.poll(read, { timeout: PATIENCE, interval: 250 });
  const textOf = (selector) => eventually(() => page.textContent(selector));
  const source = async (on = page) => (await on.locator('.cm-line').allTextContents()).join('\n');
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };

  async function write(text, on = page) {
    await on.focus('.cm-content');
    await on.keyboard.press('Control+a');
    await on.keyboard.insertText(text);
  }

  /**
   * Loads the page afresh, in one navigation. The query makes it a new document. A reload would race with the
   * navigations within the old one, which a fragment and `replaceState` make.
   */
  async function visit(fragment = '', on = page) {
    await on.goto(`${url}?${++visits}${fragment}`, { waitUntil: 'commit' });
    await on.waitForSelector('#programs option', { state: 'attached' });
  }

  const follow = (link) => page.evaluate((address) => globalThis.location.assign(address), link);
  const titles = async (on = page) =>
    (await on.locator('#programs option').allTextContents()).map((title) => title.split(',')[0]);

  async function discard(on = page) {
    await Promise.all([on.waitForEvent('dialog').then((dialog) => dialog.accept()), on.click('#discard')]);
  }

  test('opens on an example in colours, and runs it', async () => {
    await textOf('.pcd-keyword').toBe('fn');
    await page.click('#run');
    await textOf('#output').toBe('Hello, Ada!\n');
    await page.click('#certificate-tab');
    await textOf('#certificate-result').toMatch(/^◈ Certified.*MC_63\.ENV/);
    await page.click('#bir-tab');
    await textOf('#bir-result').toContain('greeting');
  });

  test('shows problems, fixes them, and formats', async () => {
    await write('PC a {\nlet x = "😀"\nlet y = x\nOUTPUT y\n}');
    await textOf('#tally').toBe('3 errors');
    await textOf('#bir-result').toContain('does not compile');
    await page.click('#problems button:has-text("add ;")');
    await textOf('#tally').toBe('2 errors');
    await page.click('#fix');
    await textOf('#tally').toBe('No problems');
    await page.click('#format');
    await eventually(source).toBe('PC a {\n    let x = "😀";\n    let y = x;\n    OUTPUT y;\n}\n');
  });

  test('is usable by keyboard: indenting, completing with an import, explaining, running and leaving', async () => {
    await write('// a\n');
    await page.keyboard.type('PC a {\n');
    await page.keyboard.insertText('OUTPUT uppe');
    await textOf('.cm-tooltip-autocomplete [aria-selected]').toMatch(/^upper/);
    // CodeMirror ignores a key that comes just as the list opens.
    await page.waitForTimeout(200);
    await press('Tab');
    await page.keyboard.type('("x");');
    expect(await source()).toMatch(/import "stdlib\/string\.pcd"[^]*PC a \{\n {4}OUTPUT upper\("x"\);\n\}/);
    await press(...Array(8).fill('ArrowLeft'), 'Control+i');
    await textOf('.explanation').toContain('fn upper(');
    await press('Escape');
    expect(await page.locator('.explanation').count()).toBe(0);
    await press('Control+Enter');
    await textOf('#output').toBe('X\n');
    await textOf('#tally').toBe('No problems');
    await press('Tab', 'ArrowRight');
    expect(await page.evaluate('document.activeElement.id')).toBe('policy-tab');
    expect(await page.isVisible('#policy-view')).toBe(true);
  });

  test('keeps output, faults and docs as text', async () => {
    const markup = '<img src=x><b>b</b>';
    await write(
      `import "stdlib/io.pcd";\n/// ${markup}\nfn fail(s: string) { throw s; }\nPC a(s: string) { print(s); OUTPUT fail(s); }`,
    );
    await page.click('#run-tab');
    await page.fill('#run-inputs textarea', markup);
    await page.click('#run');
    await textOf('#run-result .card').toContain(markup);
    expect(await page.textContent('#output')).toBe(markup);
    expect(await page.textContent('.lit')).toContain('throw');
    await page.hover('.pcd-function:text-is("fail")');
    await textOf('.cm-tooltip-hover').toContain(markup);
    expect(await page.locator('main b, main img[src=x]').count()).toBe(0);
  });

  test('limits a run, stops a long one with its output kept, and runs again', async () => {
    await write(
      'import "stdlib/io.pcd";\nPC a { print("a"); print("b"); let n = 0; while n >= 0 { let n = n + 1; } OUTPUT n; }',
    );
    await page.click('#run');
    await textOf('#run-result .card').toContain('F_LIMIT');
    await page.check('#long');
    await page.click('#run');
    await textOf('#output').toBe('ab');
    await page.click('#run:text("Stop")');
    await textOf('#run-result').toBe('abStopped.');
    // A worker has a smaller stack than Node.
    await write(
      'fn f(n: i64) -> i64 { if n == 0 { 0 } else { 1 + f(n - 1) } }\nPC a { let s = 0; loop(50) { let s = s + f(4090); } OUTPUT f"{s}"; }',
    );
    await page.click('#run');
    await textOf('#run-result').toMatch(/^204500\nFinished/);
  });

  test('shows the frame buffer', async () => {
    await page.selectOption('#programs', 'Draw a chart');
    await page.click('#run');
    await textOf('#output').toContain('5 bars');
    const corner = (canvas) => [canvas.width, canvas.height, ...canvas.getContext('2d').getImageData(0, 0, 1, 1).data];
    expect(await page.locator('canvas').evaluate(corner)).toEqual([312, 196, 0x1b, 0x22, 0x30, 255]);
  });

  test('lights the line that decides, until the program changes', async () => {
    await page.selectOption('#programs', 'Guard payments');
    await page.click('text=A large amount');
    await textOf('.lit.ask').toContain('cents is a lot');
    await page.fill('#action', '{"payee": "acme", "cents": 1}');
    await page.click('#decide');
    await textOf('.lit.allow').toBe('    OUTPUT "ALLOW";');
    await write('PC a { OUTPUT "BLOCK: no"; }');
    expect([await page.locator('.lit').count(), await page.locator('#policy-result.stale').count()]).toEqual([0, 1]);
  });

  test('bootstraps to the recorded hash', async () => {
    await page.click('#bootstrap-tab');
    await page.click('#rebuild');
    await page.waitForSelector('#bootstrap-result .card', { timeout: 4 * PATIENCE });
    await textOf('#bootstrap-result .card').toContain('with the recorded hash');
    expect(await page.locator('.hash').allTextContents()).toEqual(Array(4).fill(recordedHash()));
  });

  test('shows no certificate as current for a text that was not checked', async () => {
    await write('PC a { OUTPUT 1; }');
    await page.click('#certificate-tab');
    await textOf('#certificate-result:not(.stale)').toContain('◈ Certified');
    await page.evaluate('void (Worker.prototype.postMessage = () => { throw new Error("lost"); })');
    await write('PC a { OUTPUT 2; }');
    await textOf('#problems').toContain('could not be checked');
    await textOf('#certificate-result').toContain('No result');
    await page.evaluate('void (Worker.prototype.postMessage = () => {})');
    await write('PC a { OUTPUT 3; }');
    await page.waitForSelector('#certificate-result.stale');
  });

  test('a link runs nothing and spares the draft, even once it is edited', async () => {
    await page.evaluate(
      (draft) => (globalThis.localStorage.clear(), globalThis.localStorage.setItem('brikc-playground/draft/1', draft)),
      fixture('draft-version-1.json'),
    );
    await visit(`#${fixture('link-version-1.txt')}`);
    await textOf('#certificate-result').toContain('closure');
    expect(await page.textContent('#run-result')).toBe('');
    await page.click('#run');
    await textOf('#output').toBe('Hello, Zoë! in b\n');
    // The first change takes the link out of the address bar, so even a change of an input must be saved.
    await page.fill('#args', 'c');
    await eventually(() => page.evaluate('location.hash')).toBe('');
    expect(await titles()).toContain('shared');
    await write('PC edited { OUTPUT "e"; }');
    await eventually(titles).toContain('edited');
    await visit();
    await eventually(source).toBe('PC edited { OUTPUT "e"; }');
    await discard();
    await eventually(source).toBe('PC mine { OUTPUT 1; }\n');
    expect(await page.inputValue('#stdin')).toBe(' in ');
  });

  test('a copied link opens elsewhere, and a damaged one says so', async () => {
    await write('PC copied { OUTPUT "é"; }');
    await page.click('#share');
    await textOf('#notice').toContain('copied');
    const link = await page.evaluate('navigator.clipboard.readText()');
    await page.selectOption('#programs', 'Hello');
    await follow(link.slice(0, -9));
    await textOf('#notice').toContain('This link is damaged');
    expect(await source()).toContain('PC hello');
    await follow(link);
    await eventually(source).toBe('PC copied { OUTPUT "é"; }');
  });

  test('two tabs do not overwrite or delete each other’s draft', async () => {
    await write('PC both { OUTPUT 1; }');
    const other = await context.newPage();
    onTestFinished(() => other.close());
    await visit('', other);
    // Storage reaches another tab a little later.
    await eventually(() => titles(other)).toContain('both');
    await other.selectOption('#programs', await page.inputValue('#programs'));
    await eventually(() => source(other)).toContain('both');
    await write('PC there { OUTPUT 1; }', other);
    await textOf('#programs').toContain('there, ');
    await write('PC here { OUTPUT 1; }');
    await eventually(titles).toEqual(expect.arrayContaining(['here', 'there']));
    await eventually(() => titles(other)).toContain('here');
    await other.selectOption('#programs', await page.inputValue('#programs'));
    await write('PC newer { OUTPUT 1; }', other);
    await eventually(titles).toContain('newer');
    await discard();
    await eventually(source).toContain('newer');
  });

  test('has a dark theme, and fits a phone in every view', async () => {
    const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
    const light = await background();
    await page.emulateMedia({ colorScheme: 'dark' });
    expect(await background()).not.toBe(light);
    await page.setViewportSize({ width: 320, height: 640 });
    await page.selectOption('#programs', 'Guard payments');
    for (const tab of await page.getByRole('tab').all()) {
      await tab.click();
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(320);
    }
    await write(`PC a { OUTPUT rule(1); }${'\n'.repeat(200)}fn rule(n) { if n > 0 { "BLOCK: no" } else { "ALLOW" } }`);
    await press('Control+Home');
    await page.click('#policy-tab');
    await page.click('#decide');
    await textOf('.lit.block').toContain('fn rule');
    const { y, height } = await page.locator('#policy-result .card').boundingBox();
    expect(y + height).toBeLessThanOrEqual(640);
    await page.setViewportSize({ width: 1280, height: 720 });
  });

  test('says how to get proofs, and gives them when brikc serves it', async () => {
    await page.click('#proofs-tab');
    expect([await page.isVisible('#no-proofs'), await page.isVisible('#prove')]).toEqual([true, false]);
    const served = await startPlayground();
    onTestFinished(served.stop);
    await page.goto(served.url);
    await page.waitForSelector('.pcd-keyword');
    await write('PC a(n: i64) {\n    OUTPUT 1 / n;\n}');
    await page.click('#proofs-tab');
    await page.click('#prove');
    await textOf('#proofs-result').toMatch(/^Refuted.*n = 0/);
    expect(await page.textContent('.lit')).toBe('    OUTPUT 1 / n;');
    await page.click('#run');
    await textOf('#run-result').toContain('the input n must be i64');
  });
});
