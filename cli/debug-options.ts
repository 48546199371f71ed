// The flags of `brikc debug`, which a launch request of the debug adapter may give too.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { DEFAULT_HISTORY_SECONDS } from '../host/policy/history.js';
import { amount } from './limit-options.js';
import { addRunOptions, type RunOptions } from './run-options.js';

export interface DebugOptions extends RunOptions {
  readonly stdin?: string;
  readonly log?: string;
  readonly decision?: number;
  readonly history: number;
}

export interface Launch {
  readonly file: string;
  readonly args: string[];
  readonly options: DebugOptions;
  /** Whether the front can ask the user for the program's input. */
  readonly canType?: boolean;
}

/** A policy gets its world from the log. */
const NOT_FOR_POLICIES = ['record', 'replay', 'stdin', 'host', 'tools', 'policy', 'screen', 'audio'];

function lineNumber(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give the number of a line of the log, from 1.');
  return Number(text);
}

export function addDebugOptions(command: Command): Command {
  command
    .addOption(
      new Option(
        '--stdin <file>',
        "the program's standard input, which is otherwise typed on the screen, or empty",
      ).conflicts('replay'),
    )
    .addOption(
      new Option('--log <file>', 'debug a policy on a decision that guard --log wrote').conflicts(NOT_FOR_POLICIES),
    )
    .option(
      '--decision <line>',
      'with --log, the line of the decision (default: the last that did not allow)',
      lineNumber,
    )
    .option('--history <seconds>', 'with --log, as for policy replay', amount, DEFAULT_HISTORY_SECONDS);
  // The engines agree, so a command line of `run` may keep this flag.
  return addRunOptions(command).addOption(new Option('--engine <name>').choices(['interp', 'jit']).hideHelp());
}
