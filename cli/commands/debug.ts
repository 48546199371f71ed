import { Command, Option } from 'commander';
import { UsageError } from '../../host/errors.js';
import type { Client } from '../../tools/debug/client.js';
import { addDebugOptions, type DebugOptions, type Launch } from '../debug-options.js';

const EXAMPLES = `
Type help inside it for its commands.

Examples:
  brikc debug price.pcd --input amount=250
  brikc debug job.pcd --replay job.jsonl
  brikc debug policy.pcd --log decisions.jsonl --decision 12
  printf 'break 7\\ncontinue\\nprint total\\n' | brikc debug price.pcd`;

/** Only what is given, so that no default replaces a flag of the command line. */
function parseFlags(flags: readonly string[]): Partial<DebugOptions> {
  const command = addDebugOptions(new Command())
    .helpOption(false)
    .exitOverride()
    .configureOutput({ writeErr() {} })
    .parse(flags, { from: 'user' });
  return Object.fromEntries(
    Object.entries(command.opts()).filter(([name]) => command.getOptionValueSource(name) === 'cli'),
  );
}

async function debug(file: string | undefined, args: string[], options: DebugOptions & { dap?: true }): Promise<void> {
  const { Client, Refusal } = await import('../../tools/debug/client.js');
  const connect = (launch: Launch): Client => new Client(new URL('../debug-worker.js', import.meta.url), launch);
  if (options.dap) {
    const { serveAdapter } = await import('../../tools/debug/dap/adapter.js');
    return serveAdapter(({ program = file, args: given = args, flags }) => {
      if (program === undefined) throw new UsageError('the launch request needs "program", the path of a .pcd file');
      return connect({ file: program, args: given, options: { ...options, ...parseFlags(flags) } });
    });
  }
  if (file === undefined) throw new UsageError('debug needs a .pcd file, as in brikc debug hello.pcd');
  const isTerminal = process.stdin.isTTY && process.stdout.isTTY && process.env.TERM !== 'dumb';
  const { runFront } = await (isTerminal
    ? import('../../tools/debug/terminal.js')
    : import('../../tools/debug/plain.js'));
  const client = connect({ file, args, options, canType: isTerminal });
  try {
    await runFront(client);
  } catch (thrown) {
    if (!(thrown instanceof Refusal) || thrown.status === undefined) throw thrown;
    process.exitCode = thrown.status;
  } finally {
    await client.close();
  }
}

export function define(command: Command): void {
  command
    .description('Step through a circuit, forwards and backwards.')
    .argument('[file]', 'a .pcd file')
    .argument('[args...]', "the program's own arguments, after --")
    .addOption(new Option('--dap', 'speak the Debug Adapter Protocol on the standard streams'));
  addDebugOptions(command).addHelpText('after', EXAMPLES).action(debug);
}
