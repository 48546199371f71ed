import { type Command, Option } from 'commander';
import { ENGINES } from '../../vm/run.js';
import type { RebuildOptions } from '../../tools/self-check/self-check.js';

export function define(command: Command): void {
  command
    .description('Build the self-hosted compiler four times, each by the one before, and compare.')
    .option('--out <dir>', 'keep gen1.bir to gen4.bir in this folder')
    .addOption(new Option('--engine <name>', 'force one engine').choices(ENGINES))
    .option('--json', 'print one JSON object')
    // For `npm run bootstrap:record` in a checkout.
    .addOption(new Option('--record').hideHelp())
    .addHelpText(
      'after',
      `
Exits 0 if all four generations are the same bytes, and 1 if they are not.

Examples:
  brikc bootstrap                        size, time and SHA-256 of each generation
  brikc bootstrap --out build            keep them, and then
  brikc run build/gen4.bir -- hello.pcd  compile with the last
  brikc check --self                     also insist on the recorded hash`,
    )
    .action(
      async (options: RebuildOptions) => void (await import('../../tools/self-check/self-check.js')).rebuild(options),
    );
}
