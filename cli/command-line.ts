// Parses the command line, runs the chosen command, and turns any error into a message and an exit code. The caller
// supplies the commands: main.ts loads them all, and a bundle of the launcher only what it needs.
import { Command, CommanderError } from 'commander';
import { EXIT, UsageError } from '../host/errors.js';
import { packageVersion } from '../host/node/package.js';
import { recordedHash } from '../host/node/recorded-hash.js';

export interface CommandModule {
  /** Describes the command. Its action sets `process.exitCode` and imports anything heavy itself. */
  define(command: Command): void;
}

const EXAMPLES = `
Examples:
  brikc run hello.pcd       compile and run a circuit
  brikc tool.pcd --help     the same, with all that follows left to the program
  brikc check policy.pcd    find its errors, or certify it
  brikc help run            the options of one command`;

/** A reader that has seen enough, such as `head`, is no error. */
function failWith(error: unknown): void {
  if ((error as NodeJS.ErrnoException | undefined)?.code === 'EPIPE') return;
  const message = error instanceof Error ? error.message : String(error);
  process.stderr.write(`brikc: ${error instanceof UsageError ? '' : 'internal error: '}${message}\n`);
  process.exitCode = EXIT.usage;
}

export function programOf(commands: Iterable<readonly [string, CommandModule]>): Command {
  const program = new Command('brikc')
    .description('Compile, check and run PCD circuits.')
    .option('-V, --version', 'print the version, and the hash of the self-hosted compiler')
    .on('option:version', () => {
      process.stdout.write(`${packageVersion()}\nself-hosted compiler: sha256 ${recordedHash() ?? 'not recorded'}\n`);
      throw new CommanderError(EXIT.ok, 'commander.version', '');
    })
    .addHelpText('after', EXAMPLES)
    .enablePositionalOptions()
    .exitOverride();
  for (const [name, module] of commands) module.define(program.command(name));
  return program;
}

export async function runCommandLine(load: () => Promise<Iterable<readonly [string, CommandModule]>>): Promise<void> {
  // Errors of streams and callbacks come here too, so that none shows a stack trace.
  process.on('uncaughtException', (error) => {
    failWith(error);
    process.exit();
  });
  try {
    await programOf(await load()).parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? EXIT.ok : EXIT.usage;
    else failWith(error);
  }
}
