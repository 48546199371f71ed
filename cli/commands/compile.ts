import { type Command, Option } from 'commander';
import { UsageError } from '../errors.js';

/** Each target turns BIR into its output, and imports what it needs itself. */
const TARGETS: Record<string, (bir: string) => Promise<string>> = {
  bir: async (bir) => bir,
};

interface Flags {
  target?: string;
  emit?: string;
  output?: string;
  allowOpen?: boolean;
}

export function define(command: Command): void {
  const targets = Object.keys(TARGETS);
  command
    .description('Compile a PCD file.')
    .argument('<file>', 'the PCD file')
    .addOption(new Option('--target <target>', 'what to produce (default: bir)').choices(targets))
    .addOption(new Option('--emit <target>', 'the same as --target').choices(targets).conflicts('target'))
    .option('-o, --output <file>', 'write to this file, not to standard output')
    .option('--allow-open', 'accept type and closure errors, for code written for laxer compilers')
    .addHelpText(
      'after',
      `
Examples:
  brikc compile policy.pcd                 print the BIR
  brikc compile policy.pcd -o policy.bir   keep it, for \`brikc run policy.bir\``,
    )
    .action(run);
}

async function run(file: string, { target, emit, output, allowOpen }: Flags): Promise<void> {
  const { compileFile } = await import('../sources.js');
  const { isSameFile, writeOutput } = await import('../files.js');
  if (output !== undefined && isSameFile(file, output)) throw new UsageError(`-o ${output} would overwrite the source`);
  const bir = await compileFile(file, { allowOpen });
  if (bir === null) return;
  const product = await TARGETS[target ?? emit ?? 'bir'](bir);
  if (output === undefined || output === '-') process.stdout.write(product);
  else writeOutput(output, product);
}
