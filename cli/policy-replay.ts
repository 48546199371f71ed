// The subcommand `replay` of `brikc policy`.
import type { Command } from 'commander';
import { printable } from '../compiler/diagnostics/render.js';
import { counted } from '../compiler/diagnostics/wording.js';
import { EXIT } from '../host/errors.js';
import { answerOf, reasonFor } from '../host/policy/verdict.js';
import { addPolicyOptions, loadSettingOf, type PolicyOptions } from './policy-options.js';

const MAX_SHOWN = 200;

/** Of a hook's event, only the call itself. */
function brief(input: string): string {
  const { tool_name, toolName, tool_input, toolArgs } = Object(JSON.parse(input)) as Record<string, unknown>;
  const tool = tool_name ?? toolName;
  const text = typeof tool === 'string' ? `${tool} ${JSON.stringify(tool_input ?? toolArgs ?? {})}` : input.trim();
  return text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}…` : text;
}

async function replay(file: string, log: string, options: PolicyOptions & { json?: true }): Promise<void> {
  const { loadPolicy } = await import('../guard/load.js');
  const { replayLog } = await import('../guard/replay.js');
  const loaded = await loadPolicy(file, loadSettingOf(options));
  if (loaded === null) return;
  const print = (...lines: string[]): boolean => process.stdout.write(`${lines.map(printable).join('\n')}\n`);
  let [total, changed, skipped] = [0, 0, 0];
  for (const replayed of replayLog(loaded.policy, log, options.history)) {
    const { line } = replayed;
    if ('problem' in replayed) {
      skipped++;
      process.stderr.write(`${printable(log)}:${line}: not replayed, since it ${printable(replayed.problem)}\n`);
      continue;
    }
    total++;
    const { entry, verdict } = replayed;
    if (verdict.decision === entry.decision) continue;
    changed++;
    const { time, input, decision, reason } = entry;
    const change = { line, time, input, before: { decision, reason }, after: answerOf(verdict, true) };
    if (options.json) process.stdout.write(`${JSON.stringify(change)}\n`);
    else {
      const heading = `${log}:${line}: ${decision} -> ${verdict.decision}, at ${time}`;
      print(heading, `  ${brief(input as string)}`, `  ${reasonFor(verdict, true).trim()}`);
    }
  }
  const rest = skipped > 0 ? `; ${counted(skipped, 'line')} could not be replayed` : '';
  if (!options.json) print(`${changed} of ${counted(total, 'decision')} would change${rest}`);
  if (changed + skipped > 0) process.exitCode = skipped > 0 ? EXIT.usage : EXIT.rejected;
}

export function defineReplay(policy: Command): void {
  const command = policy
    .command('replay')
    .description('List the logged decisions that a policy would change. Exits 1 if there are any.')
    .argument('<policy>', 'a .pcd or .bir file')
    .argument('<log>', 'what brikc guard --log wrote')
    .option('--json', 'print one JSON object for each change')
    .option('--no-warnings', 'do not print warnings');
  addPolicyOptions(command).action(replay);
}
