// Sets up a policy under the debugger as the guard did for one line of its log.
import { type Logged, loggedSituations } from '../guard/replay.js';
import { SANDBOX_LIMITS } from '../host/embed/limits.js';
import { Sandbox } from '../host/embed/sandbox.js';
import { UsageError } from '../host/errors.js';
import { inputValues, readInputs } from '../host/inputs.js';
import { hashOf } from '../host/node/algorithms.js';
import { confinedImports } from '../host/node/permissions.js';
import { PLATFORM } from '../host/node/platform.js';
import { Policy } from '../host/policy/policy.js';
import { type Verdict, verdictOf } from '../host/policy/verdict.js';
import { endingOf } from '../tools/debug/ending.js';
import { Engine } from '../tools/debug/engine.js';
import type { Link } from '../tools/debug/link.js';
import { openSubject } from '../tools/debug/open.js';
import { type Arguments, runCircuit } from '../vm/run.js';
import type { Host } from '../vm/host.js';
import type { Launch } from './debug-options.js';
import { limitsOf } from './limit-options.js';

function described({ decision, reason }: Verdict): string {
  return reason === '' ? decision : `${decision}: ${reason}`;
}

/** By default the last that did not allow, or else the last of all. */
function chosen(lines: Iterable<Logged>, log: string, wanted: number | undefined): Logged {
  let last: Logged | undefined;
  let lastRefused: Logged | undefined;
  for (const logged of lines) {
    if (logged.line === wanted) return logged;
    last = logged;
    if ('entry' in logged && logged.entry.decision !== 'allow') lastRefused = logged;
  }
  if (last === undefined) throw new UsageError(`${log} holds no decision`);
  if (wanted !== undefined)
    throw new UsageError(`${log} has no decision on line ${wanted}: its last is on line ${last.line}`);
  return lastRefused ?? last;
}

/** Returns only if the policy is rejected. */
export async function debugDecision({ file, args, options }: Launch, log: string, link: Link): Promise<void> {
  const { allow, warnings } = options;
  if (args.length > 0) throw new UsageError('a policy takes no arguments');
  if (allow?.process) throw new UsageError('a policy is always sandboxed, so it cannot be granted "process"');
  const inputs = readInputs(options.input ?? []);
  const given = [...inputs.keys()];
  const opened = await openSubject(file, {
    isPolicy: true,
    warnings,
    read: confinedImports(file, allow?.read ?? []),
    extraInputs: given,
  });
  if (opened === null) return;
  const { loaded, subject } = opened;
  const limits = limitsOf(options, { ...SANDBOX_LIMITS, milliseconds: Infinity });
  const policy = new Policy(subject.circuit, {
    platform: PLATFORM,
    given,
    enter: (fixed, invoke) => inputValues(fixed, inputs, invoke),
    limits,
    allow,
  });
  policy.tryInputs();

  const logged = chosen(loggedSituations(policy, log, options.history), log, options.decision);
  const where = `${log}:${logged.line}`;
  if ('problem' in logged) throw new UsageError(`${where} cannot be debugged, since it ${logged.problem}`);
  const { entry, situation } = logged;
  if (situation === undefined)
    throw new UsageError(`${where}: the guard blocked this before the policy ran: ${entry.reason}`);
  link.print('note', `${where}, at ${entry.time}: ${described(entry)}\n`);
  if (entry.policy_sha256 !== hashOf(loaded.bir))
    link.print('note', 'the policy, or brikc, is not the one that made this decision\n');

  const values: Arguments = (invoke) => policy.inputsFor(situation, invoke);
  const engine = new Engine(subject, link, values, limits);
  const { world, algorithms, gauges } = new Sandbox(PLATFORM, { stdin: situation.action, allow });
  const writeOutput = (stream: 1 | 2, bytes: Uint8Array): void => link.write(stream === 1 ? 'stdout' : 'stderr', bytes);
  const host: Host = { world: { ...world, writeOutput }, algorithms, gauges, interactive: true };
  engine.open({ isDecision: true });
  const outcome = runCircuit(subject.circuit, values, engine.attach(host), verdictOf);
  const verdict = described(policy.verdictOn(outcome));
  const detail = `the decision is ${verdict}${verdict === described(entry) ? '' : ', which is not the logged one'}`;
  engine.finish({ ...endingOf(outcome), detail });
}
