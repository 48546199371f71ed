// The `brikc` command, loaded from its ordinary modules. The installed entry is launch.cts, which comes here for any
// command that has no bundle.
import { statSync } from 'node:fs';
import { commandNames, loadCommands } from './load-commands.js';
import { runCommandLine } from './command-line.js';
import { looksLikeProgram, runAsScript } from './script.js';

/** A bare name is a script only if it says so, so that a mistyped command gets its suggestion. */
async function isScript(word: string): Promise<boolean> {
  if (looksLikeProgram(word)) return true;
  if (word.startsWith('-') || word === 'help' || commandNames().includes(word)) return false;
  try {
    if (!statSync(word).isFile()) return false;
    const { readAtMost } = await import('../host/node/files.js');
    return Buffer.from(readAtMost(word, 2)).toString().startsWith('#!');
  } catch {
    return false;
  }
}

await runCommandLine(async () => {
  if (await isScript(process.argv[2] ?? '')) runAsScript(process.argv);
  return loadCommands(process.argv[2]);
});
