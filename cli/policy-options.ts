// The flags that say how a policy runs, which `guard` and `policy replay` share.
import type { Command } from 'commander';
import type { LoadSetting } from '../guard/load.js';
import type { Permissions } from '../host/embed/api.js';
import { SANDBOX_LIMITS } from '../host/embed/limits.js';
import { addInputOption, readInputs } from '../host/inputs.js';
import { DEFAULT_HISTORY_SECONDS } from '../host/policy/history.js';
import { addLimitOptions, amount, type LimitOptions, limitsOf, permission } from './limit-options.js';

export interface PolicyOptions extends LimitOptions {
  readonly history: number;
  readonly warnings?: boolean;
  readonly allow?: Permissions;
  readonly input?: string[];
}

export function addPolicyOptions(command: Command): Command {
  command.option('--history <seconds>', 'the time that the input history covers', amount, DEFAULT_HISTORY_SECONDS);
  addInputOption(command).option('--allow <permission>', 'grant read=DIR, write=DIR or env=NAME', permission);
  return addLimitOptions(command, SANDBOX_LIMITS, 'for each action');
}

export function loadSettingOf(options: PolicyOptions): LoadSetting {
  const { allow, warnings, input = [] } = options;
  return { inputs: readInputs(input), limits: limitsOf(options, SANDBOX_LIMITS), allow, warnings };
}
