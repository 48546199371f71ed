#!/usr/bin/env node
// The `brikc` command. Each file in commands/ is one command, and only the one that is named gets loaded.
import { readdirSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { EXIT, UsageError } from './errors.js';
import { packagePath, packageVersion } from './package.js';

interface CommandModule {
  /** Describes the command. Its action sets `process.exitCode` and imports anything heavy itself. */
  define(command: Command): void;
}

async function main(): Promise<void> {
  const program = new Command('brikc')
    .description('Compile, check and run PCD circuits.')
    .version(packageVersion())
    .enablePositionalOptions()
    .exitOverride();
  const names = readdirSync(packagePath('dist/cli/commands'))
    .filter((file) => file.endsWith('.js'))
    .map((file) => file.slice(0, -'.js'.length));
  for (const name of names.includes(process.argv[2]) ? [process.argv[2]] : names) {
    const module = (await import(`./commands/${name}.js`)) as CommandModule;
    module.define(program.command(name));
  }
  await program.parseAsync();
}

main().catch((error: unknown) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.ok : EXIT.usage;
    return;
  }
  const message = error instanceof Error ? error.message : String(error);
  process.stderr.write(`brikc: ${error instanceof UsageError ? '' : 'internal error: '}${message}\n`);
  process.exitCode = EXIT.usage;
});
