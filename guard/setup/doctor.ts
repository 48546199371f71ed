// `brikc policy doctor`: sends sample events through an installed hook, and reads each reply as the agent would. The
// samples' commands are only text in an event.
import { spawnSync, type SpawnSyncReturns } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { reasonOf } from '../../host/node/system-error.js';
import { parsedOrUndefined, type Protocol, protocolOf, type Reply } from '../protocols.js';
import { type Agent, HOOK_SECONDS } from './agents.js';
import { guardHooks, type Hook, readSettings } from './settings.js';

type Effect = 'allowed' | 'asks' | 'blocked' | 'not understood, so the call may run';

export interface Finding {
  readonly ok: boolean;
  readonly text: string;
}

const SAMPLES: readonly { command: string; isHarmless: boolean }[] = [
  { command: 'ls', isHarmless: true },
  { command: 'npm publish', isHarmless: false },
  { command: 'cat .env', isHarmless: false },
  { command: 'git reset --hard', isHarmless: false },
];

/** Splits a reply in JSON into its reason and all the rest. */
function partsOf(json: unknown): { form: string; reason: string } {
  let reason = '';
  const form = JSON.stringify(json, (key, value: unknown) =>
    /Reason$|_message$/.test(key) ? void (reason = String(value)) : value,
  );
  return { form, reason };
}

function effectOf(protocol: Protocol, { status, stdout, stderr, error }: SpawnSyncReturns<string>): [Effect, string] {
  const unclear = 'not understood, so the call may run';
  if (status === null) return [unclear, error ? `the hook did not finish: ${reasonOf(error)}` : 'the hook was killed'];
  const [output, said] = [stdout.trim(), stderr.trim()];
  if (status === 2 && output === '' && said !== '' && parsedOrUndefined(said) === undefined) return ['blocked', said];
  const { form, reason } = partsOf(parsedOrUndefined(output));
  const matches = (reply: Reply | undefined): boolean =>
    status === 0 &&
    (reply === null ? output === '' : reply !== undefined && 'json' in reply && partsOf(reply.json).form === form);
  if (matches(protocol.allow(false)) || matches(protocol.allow(true))) return ['allowed', ''];
  if (matches(protocol.ask?.(''))) return ['asks', reason];
  return matches(protocol.block('')) ? ['blocked', reason] : [unclear, `status ${status}: ${said || output}`];
}

function* tryHook(project: string, agent: Agent, hook: Hook): Generator<Finding> {
  if (!hook.isForEveryTool) yield { ok: false, text: 'the matcher of the hook leaves some tools out; "*" takes all' };
  // A conversation of its own, so that the samples spend nobody's budget.
  const session = `brikc-doctor-${randomUUID()}`;
  for (const { command, isHarmless } of SAMPLES) {
    const event = agent.sample(command, project, session);
    const reply = spawnSync(hook.command, {
      shell: process.platform === 'win32' ? 'bash' : true,
      cwd: project,
      env: { ...process.env, CLAUDE_PROJECT_DIR: project, GEMINI_PROJECT_DIR: project },
      input: JSON.stringify(event),
      encoding: 'utf8',
      timeout: HOOK_SECONDS * 1000,
      killSignal: 'SIGKILL',
    });
    const [effect, reason] = effectOf(protocolOf(event), reply);
    const ok = isHarmless ? effect === 'allowed' : effect === 'asks' || effect === 'blocked';
    yield { ok, text: `${command}: ${effect}${reason && ` (${reason.split('\n')[0]})`}` };
  }
}

/** Empty if the agent has no hook that runs `brikc guard`. */
export function examine(project: string, agent: Agent): Finding[] {
  const settings = readSettings(project, agent);
  const findings = guardHooks(agent, settings).flatMap((hook) => [...tryHook(project, agent, hook)]);
  const isOff = findings.length > 0 && settings.data.disableAllHooks === true;
  return isOff ? [{ ok: false, text: '"disableAllHooks" switches the hook off' }, ...findings] : findings;
}
