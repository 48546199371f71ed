import { type Command, Option } from 'commander';
import { NO_LIMITS } from '../../vm/limits.js';
import { addLimitOptions, type LimitOptions, limitsOf } from '../limit-options.js';

const EXAMPLES = `
Type :help inside it for its commands and keys. The limits apply to each entry.

Examples:
  brikc repl
  echo 'range(0, 5).map(|n| n * n)' | brikc repl
  echo ':type MC_40.CONCAT' | brikc repl --json`;

interface Flags extends LimitOptions {
  json?: boolean;
  allow?: 'process';
}

export function define(command: Command): void {
  command
    .description('Try PCD interactively.')
    .option('--json', 'read plain lines, and print one JSON object for each entry')
    .addOption(new Option('--allow <permission>', 'let entries run commands and send signals').choices(['process']));
  addLimitOptions(command, NO_LIMITS).addHelpText('after', EXAMPLES).action(run);
}

async function run(flags: Flags): Promise<void> {
  const { json = false } = flags;
  const settings = { allowProcess: flags.allow === 'process', limits: limitsOf(flags, NO_LIMITS) };
  if (json || !process.stdin.isTTY || !process.stdout.isTTY || process.env.TERM === 'dumb') {
    const { runPlain } = await import('../../tools/repl/plain.js');
    return runPlain({ ...settings, json });
  }
  const { runInTerminal } = await import('../../tools/repl/terminal.js');
  const { usesColor } = await import('../../host/node/sources.js');
  return runInTerminal({ ...settings, color: usesColor(process.stdout) });
}
