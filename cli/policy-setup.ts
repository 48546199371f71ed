// The subcommands `init` and `doctor` of `brikc policy`.
import { homedir } from 'node:os';
import { type Command, Option } from 'commander';
import { printable } from '../compiler/diagnostics/render.js';
import { AGENT_NAMES, type AgentName, AGENTS } from '../guard/setup/agents.js';
import { EXIT } from '../host/errors.js';
import { isSameFile } from '../host/node/output-files.js';

function print(line: string): void {
  process.stdout.write(`${printable(line)}\n`);
}

async function init(options: { agent: AgentName; approve?: true }): Promise<void> {
  const { initProject, POLICY_FILE } = await import('../guard/setup/init.js');
  const agent = AGENTS[options.agent];
  const wrote = initProject(process.cwd(), agent, options.approve === true);
  print(wrote.policy ? `Wrote ${POLICY_FILE}. Its rules are yours to edit.` : `Kept ${POLICY_FILE} as it is.`);
  print(wrote.settings ? `Put the hook in ${agent.settings}.` : `${agent.settings} has the hook already.`);
  if (agent.note) print(agent.note);
  if (isSameFile('.', homedir())) print('This is your home folder, so the hook applies to all your projects.');
  print('Try it with: brikc policy doctor');
}

async function doctor({ agent: chosen }: { agent?: AgentName }): Promise<void> {
  const { examine } = await import('../guard/setup/doctor.js');
  let isInstalled = false;
  for (const name of chosen ? [chosen] : AGENT_NAMES) {
    const agent = AGENTS[name];
    const findings = examine(process.cwd(), agent);
    if (findings.length === 0) continue;
    isInstalled = true;
    print(agent.settings);
    for (const { ok, text } of findings) print(`  ${ok ? 'ok  ' : 'FAIL'}  ${text}`);
    if (agent.note) print(`  ${agent.note}`);
    if (findings.some(({ ok }) => !ok)) process.exitCode = EXIT.rejected;
  }
  if (isInstalled) return;
  print(
    `No hook in this folder runs brikc guard. Add one with: brikc policy init${chosen ? ` --agent ${chosen}` : ''}`,
  );
  process.exitCode = EXIT.rejected;
}

export function defineSetup(policy: Command): void {
  const agent = (description: string): Option => new Option('--agent <name>', description).choices(AGENT_NAMES);
  policy
    .command('init')
    .description("Write a policy for the project in this folder, and add its hook to an agent's settings.")
    .addOption(agent('whose settings').default('claude'))
    .option('--approve', "let what the policy allows skip the agent's own prompt")
    .action(init);
  policy
    .command('doctor')
    .description('Send sample events through the hooks that are installed in this folder.')
    .addOption(agent('only this one'))
    .action(doctor);
}
