import { type Command, Option } from 'commander';
import type { Request } from '../../targets/driver/compile.js';
import { findTargets, type Target } from '../../targets/driver/target.js';

const TARGETS = await findTargets();

interface Flags extends Request {
  readonly target?: string;
  readonly emit?: string;
}

export function define(command: Command): void {
  const names = TARGETS.flatMap((target) => target.names);
  const listed = TARGETS.map((target) => `  ${target.names.join(', ').padEnd(16)}${target.summary}`);
  command
    .description('Compile a program to BIR, another language or an executable.')
    .argument('<file>', 'a .pcd or .bir file')
    .addOption(new Option('--target <target>', 'what to produce').choices(names))
    .addOption(new Option('--emit <target>', 'the same as --target').choices(names).conflicts('target').hideHelp())
    .option('-o, --output <file>', 'where to write; by default text goes to standard output')
    .option('--emit-tests', 'also write generated tests beside the output; without -o, js, py and rs go to build/')
    .addOption(
      new Option('--allow <permission>', 'let the compiled program run commands and send signals').choices(['process']),
    )
    .option('--no-warnings', 'do not print warnings')
    .option('--allow-open', 'accept type and closure errors, for code written for laxer compilers')
    .addHelpText(
      'after',
      `
Targets:
${listed.join('\n')}

Examples:
  brikc compile policy.pcd -o policy.bir
  brikc compile word_counter.pcd --target native && ./word_counter README.md
  brikc compile src/main.pcd --target rs --emit-tests && cargo test --manifest-path build/Cargo.toml
  brikc compile price.pcd --target wasm32 && brikc run price.wasm --input amount=250`,
    )
    .action(run);
}

async function run(file: string, flags: Flags): Promise<void> {
  const { compileTo } = await import('../../targets/driver/compile.js');
  const name = flags.target ?? flags.emit ?? 'bir';
  await compileTo(TARGETS.find((target) => target.names.includes(name)) as Target, file, flags);
}
