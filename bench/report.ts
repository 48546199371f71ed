// The results as Markdown, for the terminal and for docs/performance.md.
import { headlines } from './headlines.js';
import { figure, meanRatio, ratioOf, times } from './ratios.js';
import type { Results, WorkloadResult } from './results.js';

export const OURS = ['brikc', 'interp', 'native'];

function table(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, column) => Math.max(3, ...rows.map((row) => row[column].length)));
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]))).join(' | ')} |\n`;
  const rule = widths.map((width, column) => (column === 0 ? '-'.repeat(width) : `${'-'.repeat(width - 1)}:`));
  return [rows[0], rule, ...rows.slice(1)].map(line).join('');
}

function workloadSections({ versions, workloads, wholeProcesses }: Results): [string, string][] {
  const peers = Object.keys(versions).filter((name) => !OURS.includes(name));
  const mean = (label: string, name: string, key?: 'firstMs'): string[] => [
    label,
    ...peers.map((peer) => times(meanRatio(workloads, name, peer, key))),
  ];
  const row = (workload: WorkloadResult): string[] => {
    const { brikc } = workload.measured;
    const whole = wholeProcesses.find(({ name }) => name === workload.name);
    return [
      workload.name,
      brikc ? `${figure(brikc.ms)} ±${brikc.spread.toFixed(0)}%` : 'missing',
      brikc?.peakMb?.toFixed(0) ?? 'unknown',
      ...peers.map((peer) => times(ratioOf(workload, 'brikc', peer))),
      times(whole && whole.ms / whole.luaMs),
      times(ratioOf(workload, 'interp', 'python3')),
    ];
  };
  return [
    [
      "Geometric mean of our time ÷ the peer's",
      table([['', ...peers], ...OURS.map((name) => mean(name, name)), mean('brikc, first run', 'brikc', 'firstMs')]),
    ],
    [
      "The default engine, and its time ÷ the peer's",
      table([
        ['workload', 'ms', 'peak MB', ...peers, 'whole process ÷ lua5.4', 'interp ÷ python3'],
        ...workloads.map(row),
      ]),
    ],
  ];
}

function summary(results: Results): string {
  const { machine, versions, failures } = results;
  const known = headlines(results).filter(([, , ratio]) => ratio !== undefined);
  const rows = known.map(([measure, peer, ratio]) => [measure, peer, times(ratio)]);
  const tools = Object.entries(versions).map(([name, version]) => `${name}: ${version ?? 'missing'}`);
  return [
    ...(rows.length > 0 ? [table([['measure', 'beside', "our time ÷ the peer's"], ...rows])] : []),
    ...(failures.length > 0 ? [`Failed, and left out: ${failures.map(({ part }) => part).join(', ')}.\n`] : []),
    `${machine}. ${tools.join('; ')}.\n`,
  ].join('\n');
}

/** `picture` goes between the summary and the details. */
export function report(results: Results, picture = ''): string {
  const { workloads, wholeProcesses, growth, toolchain, policies, service } = results;
  const sections = workloads.length > 0 ? workloadSections(results) : [];
  if (workloads.length === 0 && wholeProcesses.length > 0) {
    const rows = wholeProcesses.map(({ name, ms, luaMs }) => [name, figure(ms), figure(luaMs), times(ms / luaMs)]);
    sections.push(['Whole processes, in ms', table([['workload', 'brikc', 'lua5.4', 'ratio'], ...rows])]);
  }
  if (growth.length > 0) {
    const rows = (['time', 'steps'] as const).map((cost) => [cost, ...growth.map((each) => times(each[cost]))]);
    sections.push(['Ten times the work', table([['', ...growth.map(({ name }) => name)], ...rows])]);
  }
  if (toolchain.length > 0) {
    const rows = toolchain.map(({ name, value, peer, peerValue, unit }) => [
      name,
      `${figure(value)} ${unit}`,
      peer,
      `${figure(peerValue)} ${unit}`,
      times(value / peerValue),
    ]);
    sections.push(['Scripts, start-up and tools', table([['', 'ours', 'beside', 'theirs', 'ratio'], ...rows])]);
  }
  if (policies.length > 0) {
    const rows = policies.map(({ contender, from, decisionsPerSecond, spread }) => [
      contender,
      from,
      figure(decisionsPerSecond),
      `±${spread.toFixed(0)}%`,
    ]);
    sections.push(['Policy decisions', table([['', 'from', 'a second', 'spread'], ...rows])]);
  }
  if (service.length > 0) {
    const rows = service.map(({ server, decisionsPerSecond, p99Ms, requests, reloads }) => [
      server,
      figure(decisionsPerSecond),
      times(decisionsPerSecond / service[0].decisionsPerSecond),
      `${figure(p99Ms)} ms`,
      times(p99Ms / service[0].p99Ms),
      requests.toLocaleString('en-US'),
      `${reloads}`,
    ]);
    const header = ['', 'a second', 'ratio', '99th percentile', 'ratio', 'requests, none lost', 'reloads'];
    sections.push(['Decisions over HTTP', table([header, ...rows])]);
  }
  return [summary(results) + picture, ...sections.map(([title, body]) => `### ${title}\n\n${body}`)].join('\n');
}
