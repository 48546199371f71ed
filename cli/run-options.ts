// The flags that say how a circuit runs, which `run` and `debug` share.
import { type Command, Option } from 'commander';
import type { Permissions } from '../host/embed/api.js';
import { SANDBOX_LIMITS } from '../host/embed/limits.js';
import { addInputOption } from '../host/inputs.js';
import { addLimitOptions, amount, type LimitOptions, permission } from './limit-options.js';

export interface RunOptions extends LimitOptions {
  readonly sandbox?: true;
  readonly allow?: Permissions;
  readonly allowOpen?: true;
  readonly host?: string;
  readonly tools?: string;
  readonly policy?: string;
  readonly screen?: string;
  readonly audio?: string;
  readonly warnings?: boolean;
  readonly input?: string[];
  readonly record?: string;
  readonly replay?: string;
}

export function addRunOptions(command: Command): Command {
  addInputOption(command)
    .option('--host <file>', "answer the program's extern functions with the exports of a JavaScript module")
    .option('--tools <config>', 'offer the MCP servers of an mcpServers file as modules, "tools/NAME.pcd"')
    .option('--policy <file>', 'with --tools, judge each call of a tool as guard does')
    .option('--sandbox', 'deny files, variables and processes, and set every limit')
    .option(
      '--allow <permission>',
      'grant process or net=HOST[:PORT], or read=DIR, write=DIR or env=NAME, which imply --sandbox',
      permission,
    );
  return addLimitOptions(command, SANDBOX_LIMITS, 'in the sandbox')
    .option(
      '--max-calls <count>',
      `limit the calls of host functions (in the sandbox: ${SANDBOX_LIMITS.calls})`,
      amount,
    )
    .addOption(new Option('--screen <file>', 'save the frame as a PNG whenever it is shown').conflicts('replay'))
    .addOption(new Option('--audio <file>', 'save the track as a WAV').conflicts('replay'))
    .option('--record <file>', 'log every host call')
    .addOption(new Option('--replay <file>', 'repeat a recorded run without touching the world').conflicts('record'))
    .option('--no-warnings', 'do not print warnings')
    .option('--allow-open', 'turn type and closure errors into warnings');
}
