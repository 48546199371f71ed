// Slow: it types into a terminal and waits for the screen.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import stringWidth from 'string-width';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { App } from '../../../dist/tools/repl/app.js';
import { Editor } from '../../../dist/tools/repl/editor.js';
import { highlighted } from '../../../dist/tools/repl/highlight.js';
import { History } from '../../../dist/tools/repl/history.js';
import { RemoteSession } from '../../../dist/tools/repl/remote.js';
import { NO_LIMITS } from '../../../dist/vm/limits.js';
import { brikc, scratch } from '../../support/cli.js';
import { draw } from '../../support/screen.js';

const [CTRL_C, CTRL_R, UP] = ['\x03', '\x12', '\x1b[A'];

async function start() {
  const session = new RemoteSession({ allowProcess: false, limits: NO_LIMITS, color: true });
  const suspend = vi.fn();
  onTestFinished(() => session.close());
  const { stdin, frames } = draw(App, { session, history: new History(''), color: true, suspend });
  await vi.waitFor(() => expect(stdin.listenerCount('keypress')).toBe(1));
  /** Types the keys, and waits until the screen has shown `expected` since. */
  async function type(keys, expected) {
    frames.length = 0;
    stdin.write(keys);
    const shown = () => stripVTControlCharacters(frames.join('\n'));
    await vi.waitFor(() => expect(shown()).toContain(expected), { timeout: 20_000 });
  }
  return { type, frames, session, suspend };
}

describe('in a terminal', () => {
  test('entries are highlighted, continued, completed, recalled and pasted', async () => {
    const { type, frames } = await start();
    await type('let total = 40', 'pcd> let total = 40');
    expect(frames.at(-1)).toContain('\x1b[35mlet');
    await type('\rtot\t + 2\r', '42 : i64');
    await type('[\r1,\r]', 'pcd> [\n...      1,\n...  ]');
    await type('\r', '[1] : array<i64>');
    await type('MC_4\t', 'MC_41.SPLIT');
    await type(`${CTRL_C}${CTRL_R}+ 2`, 'pcd> total + 2 \nsearch: + 2');
    await type('\r', '42 : i64');
    await type(`let${UP}`, 'pcd> let total = 40');
    await type(`${CTRL_C}\x1b[200~let a = 1;\r\n\r\n\ta + total\x1b[201~`, 'a + total');
    await type('\r', '41 : i64');
  });

  test('Ctrl-C stops an endless loop, also one that prints, and keeps the bindings', async () => {
    const { type, frames } = await start();
    await type('let x = 1\rlet x = 2; print("at " + "work"); while true {}\r', 'at work');
    await type(CTRL_C, 'interrupted');
    expect(frames.join('')).not.toMatch(/fault|F_LIMIT/);
    await type('while true { println(6 * 7); }\r', '42\n42\n');
    await type(CTRL_C, 'interrupted');
    await type('x\r', '1 : i64');
  });

  test('Ctrl-Z suspends, and keeps what was typed', async () => {
    const { type, suspend } = await start();
    await type('6 *\x1a', '');
    await vi.waitFor(() => expect(suspend).toHaveBeenCalledOnce());
    await type('\r7\r', '42 : i64');
  });

  test('a session that had to be ended by force starts anew', async () => {
    const { type, session } = await start();
    await type('println(6 * 7); while true {}\r', '42');
    session.close();
    await type('1 + 1\r', '2 : i64');
  });
});

describe('the editor', () => {
  test.each([
    ['a👩‍👩‍👧é', ['left', 'backspace'], 'a|é'],
    ['one two_2 three', ['M-b', 'C-left', 'M-d'], 'one | three'],
    ['one two', ['C-w', 'C-a', 'C-y'], 'two|one '],
    ['ab\ncd', ['left', 'C-k', 'C-u', 'backspace', 'home', 'delete', 'M-f'], 'b|'],
    ['日本語\nabcd', ['up'], '日本|語\nabcd'],
    ['', ['up', 'up', 'up', 'down'], 'second|'],
    ['f', ['up', 'down'], 'f|'],
    ['', ['left', 'backspace', 'right', 'delete', 'down'], '|'],
  ])('%j after %j', (typed, keys, expected) => {
    const history = new History('');
    ['first', 'second'].forEach((entry) => history.add(entry));
    const editor = new Editor(history);
    editor.insert(typed);
    keys.forEach((key) => editor.press(key));
    const { text, cursor } = editor.buffer;
    expect(`${text.slice(0, cursor)}|${text.slice(cursor)}`).toBe(expected);
  });

  test('no row is wider than the window, and nothing is lost', () => {
    const text = 'let名 = "日本語😀👩‍👩‍👧é" + 12\n"more"';
    for (let columns = 4; columns < 40; columns++) {
      const { rows } = highlighted({ text, cursor: text.length }, columns, true);
      expect(Math.max(...rows.map((row) => stringWidth(row)))).toBeLessThanOrEqual(columns);
      expect(stripVTControlCharacters(rows.join('')).replace(/pcd|[>. ]/g, '')).toBe(text.replace(/\s/g, ''));
    }
  });
});

describe('the history', () => {
  test('is kept across runs, whatever else is in the file', () => {
    const path = join(scratch(), 'new', 'history');
    ['a', 'a', 'two\nlines'].forEach((entry) => new History(path).add(entry));
    writeFileSync(path, `damaged\n${readFileSync(path, 'utf8')}`);
    expect(new History(path).entries).toEqual(['a', 'two\nlines']);
  });

  test('is cut back', () => {
    const path = join(scratch(), 'history');
    const history = new History(path);
    for (let count = 1; count <= 2001; count++) history.add(`${count}`);
    expect(new History(path).entries[0]).toBe('1002');
    expect(readFileSync(path, 'utf8').trim().split('\n')).toHaveLength(1000);
  });

  test('says once that it cannot be saved', () => {
    const history = new History(scratch());
    expect([history.add('a'), history.add('b')]).toEqual([expect.stringContaining('not saved'), null]);
  });
});

describe('from a pipe', () => {
  const stdin = '\uFEFFlet x = [\r\n\r\n1]\r\nprint("a"); x\r\nnope\r\n:type x\r\n:quit\r\n1';

  test('it is plain text', () => {
    const { status, stdout, stderr } = brikc(['repl'], { stdin, env: { FORCE_COLOR: '1' } });
    expect([status, stdout]).toEqual([0, 'a\n[1] : array<i64>\narray<i64>\n']);
    expect(stderr).toMatch(/^error\[E_UNKNOWN_NAME\]/);
  });

  test('--json gives one object for each entry', () => {
    const { stdout } = brikc(['repl', '--json'], { stdin });
    expect(stdout.trim().split('\n').map(JSON.parse)).toMatchObject([
      { ok: true, kind: 'done' },
      { ok: true, kind: 'value', value: '[1]', type: 'array<i64>', stdout: 'a' },
      { ok: false, kind: 'error', diagnostics: [{ code: 'E_UNKNOWN_NAME', line: 1, column: 1 }] },
      { ok: true, kind: 'type', type: 'array<i64>' },
    ]);
  });

  test('limits, permissions and an entry that never closes are reported', () => {
    const { stderr } = brikc(['repl', '--max-steps', '999'], { stdin: 'while true {}\nMC_60.EXEC("true")\n(1,' });
    expect(stderr).toMatch(/F_LIMIT[^]*F_DENIED[^]*E_SYNTAX/);
  });
});
