// Measures decisions per second on one policy of five rules: brikc's embedding API, with its limits on, beside other
// policy engines.
import { preparsePolicySet, statefulIsAuthorized } from '@cedar-policy/cedar-wasm/nodejs';
import { parse } from '@marcbachmann/cel-js';
import { compileFile } from 'brikc';
import { LogicEngine } from 'json-logic-engine';
import { Bench } from 'tinybench';
import { packagePath } from '../host/node/package.js';

export interface PolicyRow {
  readonly contender: string;
  readonly from: 'object' | 'JSON text';
  /** By the median sample, in CPU time. */
  readonly decisionsPerSecond: number;
  /** The median absolute deviation, in percent of the median. */
  readonly spread: number;
}

type Action = Record<'type' | 'resource' | 'host' | 'agent_id', string>;

interface Contender {
  readonly name: string;
  /** Left out if the contender only parses JSON itself. */
  readonly onObject?: (action: Action) => boolean;
  /** By default `JSON.parse`, then `onObject`. */
  readonly onText: (text: string) => boolean;
}

const HOSTS = ['a.example', 'b.example', 'c.example'];
const AGENTS = ['planner', 'coder', 'reviewer'];

/** Each rule blocks at least one, and half are allowed. */
const CASES: readonly (readonly [type: string, resource: string, host: string, agent: string, allowed: boolean])[] = [
  ['read', '/srv/app/src/main.ts', '', 'coder', true],
  ['write', '/etc/passwd', '', 'coder', false],
  ['write', '/srv/app/notes.md', '', 'planner', true],
  ['network', '/v1/items', 'x.example', 'coder', false],
  ['network', '/v1/items', 'c.example', 'reviewer', true],
  ['shell', 'make clean', '', 'coder', false],
  ['read', '/etc/hosts', '', 'reviewer', true],
  ['read', '/srv/app/.env', '', 'coder', false],
  ['list', '/srv/app', '', 'planner', true],
  ['read', '/proc/1/status', '', 'planner', false],
  ['write', '/etcetera/list', '', 'coder', true],
  ['read', '/srv/app/README.md', '', 'stranger', false],
];

const TEXTS = CASES.map(([type, resource, host, agent]) => JSON.stringify({ type, resource, host, agent_id: agent }));
const ACTIONS = TEXTS.map((text) => JSON.parse(text) as Action);

function contender(name: string, onObject: (action: Action) => boolean): Contender {
  return { name, onObject, onText: (text) => onObject(JSON.parse(text) as Action) };
}

function brikc(): Contender[] {
  const compiled = compileFile(packagePath('bench', 'policy.pcd'));
  if (!compiled.ok) throw new Error(`bench/policy.pcd: ${compiled.diagnostics[0].message}`);
  const { program } = compiled;
  const ask = (name: string, argument: unknown): boolean => {
    const result = program.call(name, [argument]);
    if (result.kind !== 'value') throw new Error(`bench/policy.pcd gave no decision: ${JSON.stringify(result)}`);
    return result.value === true;
  };
  return [
    contender('brikc', (action) => ask('allows', action)),
    { name: 'brikc, parsing in PCD', onText: (text) => ask('allows_json', text) },
  ];
}

function cel(): Contender {
  const evaluate = parse(`
    !(action.type == "write" && action.resource.startsWith("/etc/"))
    && (action.type != "network" || action.host in ${JSON.stringify(HOSTS)})
    && action.type != "shell"
    && !(action.type == "read" && (action.resource.contains(".env") || action.resource.startsWith("/proc/")))
    && action.agent_id in ${JSON.stringify(AGENTS)}`);
  return contender('cel-js', (action) => evaluate({ action }) === true);
}

function cedar(): Contender {
  const forbid = (condition: string): string => `forbid(principal, action, resource) when { ${condition} };`;
  const staticPolicies = [
    'permit(principal, action, resource);',
    forbid('context.type == "write" && context.resource like "/etc/*"'),
    forbid(`context.type == "network" && !${JSON.stringify(HOSTS)}.contains(context.host)`),
    forbid('context.type == "shell"'),
    forbid('context.type == "read" && (context.resource like "*.env*" || context.resource like "/proc/*")'),
    forbid(`!${JSON.stringify(AGENTS)}.contains(context.agent_id)`),
  ].join('\n');
  preparsePolicySet('rules', { staticPolicies });
  const [principal, action, resource] = ['Agent', 'Action', 'Resource'].map((type) => ({ type, id: 'any' }));
  return contender('cedar-wasm', (context) => {
    const request = { principal, action, resource, context, preparsedPolicySetId: 'rules', entities: [] };
    const answer = statefulIsAuthorized(request);
    return answer.type === 'success' && answer.response.decision === 'allow';
  });
}

function jsonLogic(): Contender {
  const is = (type: string): object => ({ '===': [{ var: 'type' }, type] });
  const under = (start: string): object => ({ '===': [{ substr: [{ var: 'resource' }, 0, start.length] }, start] });
  const evaluate = new LogicEngine().build({
    and: [
      { '!': { and: [is('write'), under('/etc/')] } },
      { or: [{ '!': is('network') }, { in: [{ var: 'host' }, HOSTS] }] },
      { '!': is('shell') },
      { '!': { and: [is('read'), { or: [{ in: ['.env', { var: 'resource' }] }, under('/proc/')] }] } },
      { in: [{ var: 'agent_id' }, AGENTS] },
    ],
  }) as (action: Action) => unknown;
  return contender('json-logic-engine', (action) => evaluate(action) === true);
}

interface Way extends Pick<PolicyRow, 'contender' | 'from'> {
  readonly decide: (index: number) => boolean;
}

function waysOf({ name, onObject, onText }: Contender): Way[] {
  const fromText: Way = { contender: name, from: 'JSON text', decide: (index) => onText(TEXTS[index]) };
  if (onObject === undefined) return [fromText];
  return [{ contender: name, from: 'object', decide: (index) => onObject(ACTIONS[index]) }, fromText];
}

/** Throws at a wrong decision, which also keeps the optimiser from dropping the work. */
function decideAll({ contender: name, from, decide }: Way, rounds: number): void {
  for (let round = 0; round < rounds; round++) {
    for (let index = 0; index < CASES.length; index++) {
      if (decide(index) !== CASES[index][4]) throw new Error(`${name} (${from}) decides wrongly on ${TEXTS[index]}`);
    }
  }
}

function cpuMilliseconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** A sample must be long beside the tick of the CPU clock. Finding its size also warms the code up. */
function roundsPerSample(way: Way): number {
  const SAMPLE_MILLISECONDS = 20;
  for (let rounds = 16, longSamples = 0; ;) {
    const start = cpuMilliseconds();
    decideAll(way, rounds);
    if (cpuMilliseconds() - start < SAMPLE_MILLISECONDS) rounds *= 2;
    else if (++longSamples === 5) return rounds;
  }
}

/** Throws unless all contenders give the same, expected decisions. `milliseconds` is the CPU time for each row. */
export async function benchmarkPolicies(milliseconds = 1000): Promise<PolicyRow[]> {
  const ways = [...brikc(), cel(), cedar(), jsonLogic()].flatMap(waysOf);
  for (const way of ways) decideAll(way, 1);
  const rows: PolicyRow[] = [];
  for (const way of ways) {
    const rounds = roundsPerSample(way);
    const bench = new Bench({ time: milliseconds, iterations: 5, warmup: false, now: cpuMilliseconds, throws: true });
    const [{ result }] = await bench.add(way.contender, () => decideAll(way, rounds), { async: false }).run();
    if (result.state !== 'completed') throw new Error(`${way.contender} was not measured`);
    const { p50, mad } = result.latency;
    const decisionsPerSecond = (rounds * CASES.length * 1000) / p50;
    rows.push({ contender: way.contender, from: way.from, decisionsPerSecond, spread: (100 * mad) / p50 });
  }
  return rows;
}
