import { existsSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { brikc, scratch } from '../../support/cli.js';
import { faulted, programOf, valued } from '../embed/support.js';
import { evaluate, sourceOf } from './support.js';

/** `in` may be read and written, `ro` only read, `wo` only written, and `out` neither. `@` stands for their folder. */
function setUp() {
  const root = scratch({ 'in/a': 'a', 'in/full/b': 'b', 'ro/a': 'r', 'wo/a': 'w', 'out/a': 'o' });
  symlinkSync(join(root, 'out'), join(root, 'in/exit'));
  const allow = { read: [`${root}/in`, `${root}/ro`], write: [`${root}/in`, `${root}/wo`] };
  const run = (last, more) => evaluate(last.replaceAll('@', root), { allow: { ...allow, ...more } });
  return { root, run };
}

test('creates, links, lists, changes and deletes', async () => {
  const { root, run } = setUp();
  const calls = `[MC_105.DIR_CREATE("@/in/😀/y"), MC_105.DIR_CREATE("@/in/\\u{ffff}"), MC_109.LINK("@/in/a", "@/in/Z"),
    MC_107.CHMOD("@/in/a", 256), MC_108.CHOWN("@/in/a", ${process.getuid()}, -1), MC_106.DIR_DELETE("@/in/a"),
    MC_106.DIR_DELETE("@/in/exit"), MC_106.DIR_DELETE("@/in/😀/y/"), MC_104.DIR_LIST("@/in")][8]`;
  expect(await run(calls, { process: true })).toEqual(valued('["Z", "full", "\uffff", "😀"]'));
  expect([statSync(`${root}/in/Z`).mode & 0o7777, readFileSync(`${root}/in/Z`, 'utf8')]).toEqual([0o400, 'a']);
  expect([readdirSync(`${root}/out`), readdirSync(`${root}/in/😀`)]).toEqual([['a'], []]);
});

test.each([
  ['MC_104.DIR_LIST("@/wo")', 'F_DENIED', '"read"'],
  ['MC_104.DIR_LIST("@/in/exit")', 'F_DENIED', '"read"'],
  ['MC_105.DIR_CREATE("@/in/../new")', 'F_DENIED', '"write"'],
  ['MC_106.DIR_DELETE("@/in/exit/a")', 'F_DENIED', '"write"'],
  ['MC_106.DIR_DELETE("@/in")', 'F_DENIED', '"write"'],
  ['MC_106.DIR_DELETE("@/in/..")', 'F_IO', 'no name'],
  ['MC_106.DIR_DELETE("@/in/full")', 'F_IO', 'not empty'],
  ['MC_107.CHMOD("@/in/exit/a", 0)', 'F_DENIED', '"write"'],
  ['MC_107.CHMOD("@/in/a", 2541)', 'F_IO', 'from 0 to 511'],
  ['MC_108.CHOWN("@/in/a", -1, -1)', 'F_DENIED', '"process"'],
  ['MC_109.LINK("@/ro/a", "@/in/b")', 'F_DENIED', '"write"'],
  ['MC_109.LINK("@/wo/a", "@/in/b")', 'F_DENIED', '"read"'],
  ['MC_109.LINK("@/in/a", "@/ro/b")', 'F_DENIED', '"write"'],
  ['MC_110.WATCH("@/out")', 'F_DENIED', '"read"'],
  ['MC_110.WATCH("@/in/none")', 'F_IO', 'no such file'],
])('%s is %s', async (call, code, reason) => {
  expect(await setUp().run(call)).toEqual(faulted(code, reason));
});

test('WATCH gives the name that changed, or ends at the time limit', async () => {
  const { root, run } = setUp();
  const options = { allow: { read: [root] }, limits: { milliseconds: 100 } };
  expect(await evaluate(`MC_110.WATCH("${root}/ro")`, options)).toEqual(faulted('F_LIMIT', 'time limit'));
  const timer = setInterval(() => writeFileSync(`${root}/in/a`, 'new'), 20);
  onTestFinished(() => clearInterval(timer));
  expect(await run('MC_110.WATCH("@/in")')).toEqual(valued('a'));
});

test('a temporary folder is granted to its run, and removed however that ends', async () => {
  const source = sourceOf(
    `let t = MC_111.TEMP(); MC_105.DIR_CREATE(t + "/d"); MC_57.WRITE_FILE(t + "/d/f", t); MC_58.WRITE(MC_56.READ(t + "/d/f"));
    MC_107.CHMOD(t + "/d", 0);`,
    'MC_104.DIR_LIST(t + "/..")',
  );
  const program = programOf(source);
  const results = [program.run(), await program.runAsync()];
  expect(results).toEqual([faulted('F_DENIED', 'listing'), faulted('F_DENIED', 'listing')]);
  const cwd = scratch({ 'a.pcd': source });
  const live = brikc(['run', 'a.pcd', '--sandbox', '--record', 'r.jsonl'], { cwd });
  expect(brikc(['run', 'a.pcd', '--replay', 'r.jsonl'], { cwd })).toEqual(live);
  for (const { stdout } of [...results, live])
    expect([stdout, existsSync(stdout)]).toEqual([expect.stringContaining('brikc-run-'), false]);
});
