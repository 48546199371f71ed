// `brikc policy init`: gives a project the example policy, and an agent the hook that applies it.
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { UsageError } from '../../host/errors.js';
import { writeOutput } from '../../host/node/output-files.js';
import { packagePath } from '../../host/node/package.js';
import { reasonOf } from '../../host/node/system-error.js';
import type { Agent } from './agents.js';
import { guardHooks, parseSettings, readSettings, type Settings, withValue } from './settings.js';

/** The example policy asks before anything under .brikc is written. */
export const POLICY_FILE = '.brikc/policy.pcd';
const STATE_FOLDER = '.brikc/state';

/** Codex and Gemini run the call unless the status is 2 and there is a text, even if brikc is missing or killed. */
const OR_BLOCK = '|| { echo "Stopped by the brikc guard hook." >&2; exit 2; }';

/** A `$` is parted from what follows it, since an agent may expand variables in its settings before the shell runs. */
function shellWord(text: string): string {
  return /^[\w/.-]+$/.test(text) ? text : `'${text.replace(/['$]/g, (found) => (found === '$' ? "$''" : "'\\''"))}'`;
}

function pcdString(text: string): string {
  const escape = (found: string): string => `\\u{${found.codePointAt(0)?.toString(16)}}`;
  return `"${text.replace(/["\\]/g, '\\$&').replace(/[\p{C}\u2028\u2029]/gu, escape)}"`;
}

function policyFor(project: string): string {
  const example = readFileSync(packagePath('examples', 'agent_policy.pcd'), 'utf8');
  return example
    .replace('examples/agent_policy.pcd', POLICY_FILE)
    .replace('const PROJECT = "";', () => `const PROJECT = ${pcdString(project)};`);
}

/** Every path is absolute, so that neither the agent's folder nor its PATH decides what runs. */
function hookCommand(project: string, approve: boolean): string {
  const brikc = [process.execPath, packagePath('dist', 'cli', 'launch.cjs')];
  const flags = ['--hook', ...(approve ? ['--approve'] : []), '--state', join(project, STATE_FOLDER)];
  return `${[...brikc, 'guard', join(project, POLICY_FILE), ...flags].map(shellWord).join(' ')} ${OR_BLOCK}`;
}

/** A hook that names this policy is the user's to edit, so only `--approve` is ever added to it. */
function withHook(project: string, agent: Agent, settings: Settings, approve: boolean): string {
  const command = hookCommand(project, approve);
  const policy = ` ${shellWord(join(project, POLICY_FILE))} `;
  const ours = guardHooks(agent, settings).find((hook) => hook.command.includes(policy));
  if (ours) {
    if (!approve || /\s--approve\b/.test(ours.command)) return settings.text;
    return withValue(settings.text, ours.path, ours.command.replace(`${policy}--hook`, '$& --approve'));
  }
  const versioned =
    agent.hasVersion && !('version' in settings.data) ? withValue(settings.text, ['version'], 1) : settings.text;
  const repeated = new UsageError(`${agent.settings} repeats a key under which the hook belongs; nothing was changed`);
  let text: string;
  try {
    text = withValue(versioned, ['hooks', agent.event, -1], agent.entry(command));
  } catch {
    throw repeated;
  }
  if (!guardHooks(agent, parseSettings(agent, text)).some((hook) => hook.command === command)) throw repeated;
  return text;
}

function write(path: string, text: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
  } catch (error) {
    throw new UsageError(`cannot make the folder ${dirname(path)}: ${reasonOf(error)}`);
  }
  writeOutput(path, text);
}

/** Tells which files it wrote. A policy that is there already is kept. */
export function initProject(project: string, agent: Agent, approve: boolean): { policy: boolean; settings: boolean } {
  const settings = readSettings(project, agent);
  const text = withHook(project, agent, settings, approve);
  const wrote = { policy: !existsSync(join(project, POLICY_FILE)), settings: text !== settings.text };
  if (wrote.policy) write(join(project, POLICY_FILE), policyFor(project));
  // The history holds whole actions, which do not belong in a repository.
  if (wrote.policy && !existsSync(join(project, '.brikc/.gitignore')))
    write(join(project, '.brikc/.gitignore'), 'state/\n');
  if (wrote.settings) write(join(project, agent.settings), text);
  return wrote;
}
