// Runs a sketch as `brikc run --sandbox` would, or asks it as `brikc guard` would. Neither has any permission.
import { deviceServices } from '../../../host/devices/devices.js';
import type { Decision } from '../../../host/embed/api.js';
import { complete } from '../../../host/embed/complete.js';
import { deniedWorld } from '../../../host/embed/denied.js';
import { Exchange } from '../../../host/embed/exchange.js';
import { PLATFORM } from '../../../host/embed/portable.js';
import { Sandbox } from '../../../host/embed/sandbox.js';
import { inputValues } from '../../../host/embed/text-inputs.js';
import { UsageError } from '../../../host/errors.js';
import { conversationOf, DEFAULT_HISTORY_SECONDS, MemoryHistory } from '../../../host/policy/history.js';
import { actionOf, judgeBy } from '../../../host/policy/judge.js';
import { FAILED, Policy, type PolicySetting } from '../../../host/policy/policy.js';
import { answerOf } from '../../../host/policy/verdict.js';
import type { Circuit } from '../../../vm/bir/program.js';
import { faultPlace } from '../../../vm/fault.js';
import { faultReport } from '../../../vm/fault-report.js';
import type { Host } from '../../../vm/host.js';
import type { Limits } from '../../../vm/limits.js';
import { type Invoke, printOutput, startCircuit } from '../../../vm/run.js';
import type { Value } from '../../../vm/values/value.js';
import { TRACING_LIMITS, USUAL_LIMITS } from '../limits.js';
import { ENTRY, linesOf, type Sketch } from '../sketch.js';
import { birOf, circuitIn } from './program.js';
import { RuleTracer } from './rule-tracer.js';
import { Transcript, type Update } from './transcript.js';

const DENIED = deniedWorld((permission) => `the permission "${permission}", which the playground never grants`);

const NO_JIT = (): boolean => false;

export type Ending = { steps: number } & ({ status: number } | { fault: string; line: number | undefined });

/** A field that the user has not touched is empty. */
function enter({ inputs }: Sketch, circuit: Circuit, invoke: Invoke): Value[] {
  const texts = new Map([...circuit.inputs.map(({ name }) => [name, ''] as const), ...Object.entries(inputs)]);
  return inputValues(circuit, texts, invoke);
}

export async function run(sketch: Sketch, limits: Limits, report: (update: Update) => void): Promise<Ending> {
  const circuit = circuitIn(birOf(sketch.source));
  const transcript = new Transcript(report);
  const services = deviceServices({ readFile: DENIED.readFile, showFrame: (frame) => transcript.show(frame) });
  const responder = new Exchange({ services: () => services, mode: 'async' });
  const { world } = new Sandbox(PLATFORM, { stdin: sketch.stdin, args: linesOf(sketch.args) });
  const host: Host = {
    responder,
    world: { ...world, ...DENIED, writeOutput: (stream, bytes) => transcript.write(stream, bytes) },
    algorithms: PLATFORM.algorithms,
    // No timer fires while a run computes, but the VM asks this now and then. Stop ends the whole worker.
    gauges: { ...PLATFORM.gauges, cancelled: () => (transcript.sendIfDue(), false) },
    interactive: true,
  };
  const inputs = (invoke: Invoke): Value[] => enter(sketch, circuit, invoke);
  const outcome = await complete(() => startCircuit(circuit, inputs, { host, limits }, printOutput), responder);
  transcript.close();
  const { steps } = outcome;
  if (outcome.kind !== 'fault') return { steps, status: outcome.kind === 'output' ? 0 : outcome.status };
  const place = faultPlace(outcome.fault);
  const fault = faultReport(outcome.fault).slice(0, limits.outputBytes);
  return { steps, fault, line: place?.file === ENTRY ? place.line : undefined };
}

/** `rule` is the line of the user's file that decided. The rest is what `brikc guard --explain` answers. */
export type Ruling = Decision & { rule: number | undefined };

/** The earlier actions are judged first, so the history holds those of them that the policy allows. */
export function decide(sketch: Sketch): Ruling {
  const bir = birOf(sketch.source);
  const setting: PolicySetting = {
    platform: PLATFORM,
    given: [],
    enter: (circuit, invoke) => enter(sketch, circuit, invoke),
    limits: USUAL_LIMITS,
    allow: undefined,
  };
  const policy = new Policy(circuitIn(bir), setting);
  const fault = policy.tryInputs();
  if (fault) throw new UsageError(fault.message);
  const history = new MemoryHistory(DEFAULT_HISTORY_SECONDS);
  const judge = judgeBy(policy, { history, randomBytes: PLATFORM.randomBytes });
  for (const [at, earlier] of linesOf(policy.takesHistory ? sketch.history : '').entries()) {
    if (earlier.trim() === '') continue;
    const { place, reason } = judge(actionOf(earlier));
    if (!place) throw new UsageError(`Line ${at + 1} of the earlier actions: ${reason}`);
  }
  const judgement = judge(actionOf(sketch.action));
  const { decision, reason, place, time: now } = judgement;
  const answer = { ...answerOf(judgement, true), rule: place?.file === ENTRY ? place.line : undefined };
  // The policy did not run, or faulted: running it again would only use up its limits again.
  if (!place || reason.startsWith(FAILED)) return answer;

  // The rule comes from a second run, so that tracing can never change the decision.
  const circuit = circuitIn(bir);
  const tracer = new RuleTracer(circuit.fn.program);
  const { entries } = history.recall(conversationOf(JSON.parse(sketch.action)), now);
  const situation = { action: sketch.action, now, history: entries.slice(0, judgement.history?.length ?? 0) };
  const traced = new Policy(circuit, { ...setting, limits: TRACING_LIMITS, supervise: NO_JIT }).decide(situation);
  const agrees = traced.decision === decision && traced.reason === reason;
  return agrees && tracer.rule ? { ...answer, rule: tracer.rule } : answer;
}
