import type { Command } from 'commander';
import { addInputOption } from '../../host/inputs.js';
import type { BenchOptions } from '../../tools/profile/time-circuit.js';

export function define(command: Command): void {
  addInputOption(command)
    .description('Time a circuit on both engines.')
    .argument('<file>', 'a .pcd or .bir file')
    .argument('[args...]', "the program's own arguments, after --")
    .option('--json', 'print the figures as JSON')
    .addHelpText(
      'after',
      `
The circuit runs many times. Each run gets the same standard input, and what it prints is dropped;
what it does to files is done each time.

Examples:
  brikc bench examples/word_counter.pcd -- README.md
  brikc bench examples/agent_policy.pcd < event.json`,
    )
    .action(async (file: string, args: string[], options: BenchOptions) =>
      (await import('../../tools/profile/time-circuit.js')).timeCircuit(file, args, options),
    );
}
