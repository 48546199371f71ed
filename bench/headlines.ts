// The ratios that open the results. Each is our time over the peer's.
import { meanRatio, ratioOf } from './ratios.js';
import type { Results } from './results.js';

export type Headline = readonly [measure: string, peer: string, ratio: number | undefined];

/** The row with the largest ratio, which is named after the measure. */
function worst(measure: string, peer: string, rows: readonly (readonly [string, number | undefined])[]): Headline {
  const [name, ratio] = rows.toSorted(([, a], [, b]) => (b ?? Infinity) - (a ?? Infinity)).at(0) ?? [];
  return [name === undefined ? measure : `${measure} (\`${name}\`)`, peer, ratio];
}

export function headlines({ workloads, wholeProcesses, growth, toolchain, policies, service }: Results): Headline[] {
  const compared = (measure: string, name: RegExp, peer: string): Headline => {
    const row = toolchain.find((each) => name.test(each.name) && each.peer === peer);
    return [measure, peer, row && row.value / row.peerValue];
  };
  const ratiosOf = (names: readonly string[], peer: string): [string, number | undefined][] =>
    workloads.filter(({ name }) => names.includes(name)).map((each) => [each.name, ratioOf(each, 'brikc', peer)]);
  const [ours, theirs] = ['brikc', 'json-logic-engine'].map((name) =>
    policies.find(({ contender, from }) => contender === name && from === 'object'),
  );
  const [bare, served] = [service.at(0), service.at(1)];
  const quickJs = 'quickjs-emscripten';
  return [
    compared('a new script, warm process', /warm process/, quickJs),
    compared('a new script, cold process, above bare Node', /cold process.*embedding API/, quickJs),
    compared('awaited host calls', /awaited host calls/, quickJs),
    compared('`guard --hook`, from the second call on', /--hook/, 'node -e 0'),
    ['a policy decision', 'json-logic-engine', ours && theirs && theirs.decisionsPerSecond / ours.decisionsPerSecond],
    ['a decision over HTTP', 'bare node:http', bare && served && bare.decisionsPerSecond / served.decisionsPerSecond],
    compared('`policy diff`, 20 rules', /policy diff/, 'brikc verify, two clauses'),
    ['workloads, geometric mean', 'lua5.4', meanRatio(workloads, 'brikc', 'lua5.4')],
    ['workloads, geometric mean', 'luajit', meanRatio(workloads, 'brikc', 'luajit')],
    ['the interpreter alone, geometric mean', 'python3', meanRatio(workloads, 'interp', 'python3')],
    worst(
      'the worst workload as a whole process',
      'lua5.4',
      wholeProcesses.map(({ name, ms, luaMs }) => [name, ms / luaMs]),
    ),
    worst('64-bit integers, the worse of two', 'lua5.4', ratiosOf(['xorshift', 'fnv'], 'lua5.4')),
    ['`json`', 'python3', ratiosOf(['json'], 'python3').at(0)?.[1]],
    worst(
      'ten times the work, the worst time',
      'a tenth of the work',
      growth.map(({ name, time }) => [name, time]),
    ),
    worst(
      'ten times the work, the most steps',
      'a tenth of the work',
      growth.map(({ name, steps }) => [name, steps]),
    ),
  ];
}
