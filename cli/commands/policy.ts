import type { Command } from 'commander';
import { defineDiff } from '../policy-diff.js';
import { defineReplay } from '../policy-replay.js';
import { defineSetup } from '../policy-setup.js';

const EXAMPLES = `
Examples:
  brikc policy init --agent codex
  brikc policy doctor
  brikc policy replay .brikc/policy.pcd decisions.jsonl
  brikc policy diff .brikc/policy.pcd edited.pcd`;

export function define(command: Command): void {
  command.description('Set up, try and change the policy that guards an agent.').addHelpText('after', EXAMPLES);
  defineSetup(command);
  defineReplay(command);
  defineDiff(command.command('diff'));
}
