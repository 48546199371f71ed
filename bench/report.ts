// The results as Markdown, for the terminal and for docs/performance.md.
import type { Measurement, Results, WorkloadResult } from './results.js';

export const OURS = ['brikc', 'interp', 'native'];

function table(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, column) => Math.max(3, ...rows.map((row) => row[column].length)));
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]))).join(' | ')} |\n`;
  const rule = widths.map((width, column) => (column === 0 ? '-'.repeat(width) : `${'-'.repeat(width - 1)}:`));
  return [rows[0], rule, ...rows.slice(1)].map(line).join('');
}

function times(ratio: number | undefined): string {
  return ratio === undefined ? 'missing' : `${ratio.toFixed(ratio < 10 ? 2 : 1)}×`;
}

function figure(value: number): string {
  return Number(value.toPrecision(3)).toLocaleString('en-US');
}

export function ratioOf(
  { measured }: WorkloadResult,
  name: string,
  peer: string,
  key: 'ms' | 'firstMs' = 'ms',
): number | undefined {
  const [ours, theirs] = [measured[name], measured[peer]];
  return ours && theirs && ours[key] / theirs[key];
}

export function geometricMean(ratios: readonly (number | undefined)[]): number | undefined {
  const known = ratios.filter((ratio) => ratio !== undefined);
  return known.length < ratios.length
    ? undefined
    : Math.exp(known.reduce((sum, ratio) => sum + Math.log(ratio), 0) / known.length);
}

function workloadSections({ versions, workloads }: Results): [string, string][] {
  const names = Object.keys(versions);
  const peers = names.filter((name) => !OURS.includes(name));
  const byContender = (cell: (measurement: Measurement) => string): string =>
    table([
      ['workload', ...names],
      ...workloads.map(({ name, measured }) => [
        name,
        ...names.map((each) => (measured[each] ? cell(measured[each]) : 'missing')),
      ]),
    ]);
  const mean = (label: string, name: string, key?: 'firstMs'): string[] => [
    label,
    ...peers.map((peer) => times(geometricMean(workloads.map((each) => ratioOf(each, name, peer, key))))),
  ];
  const growth = ({ name, size, measured: { brikc }, tenfold }: WorkloadResult): string[] => [
    name,
    size.toLocaleString('en-US'),
    times(brikc && tenfold.ms / brikc.ms),
    brikc?.peakMb && tenfold.peakMb ? times(tenfold.peakMb / brikc.peakMb) : 'unknown',
  ];
  return [
    [
      "Geometric mean of our time ÷ the peer's",
      table([['', ...peers], ...OURS.map((name) => mean(name, name)), mean('brikc, first run', 'brikc', 'firstMs')]),
    ],
    [
      "The default engine's time ÷ the peer's",
      table([
        ['workload', ...peers],
        ...workloads.map((each) => [each.name, ...peers.map((peer) => times(ratioOf(each, 'brikc', peer)))]),
      ]),
    ],
    ['Milliseconds and spread', byContender(({ ms, spread }) => `${figure(ms)} ±${spread.toFixed(0)}%`)],
    ['Peak memory of the process, MB', byContender(({ peakMb }) => peakMb?.toFixed(0) ?? 'unknown')],
    [
      'Ten times the size, on the default engine',
      table([['workload', 'size', 'time', 'memory'], ...workloads.map(growth)]),
    ],
  ];
}

export function report(results: Results): string {
  const { machine, versions, workloads, toolchain, policies, service = [] } = results;
  const sections = workloads.length > 0 ? workloadSections(results) : [];
  if (toolchain.length > 0) {
    const rows = toolchain.map(({ name, value, peer, peerValue, unit }) => [
      name,
      `${figure(value)} ${unit}`,
      peer,
      `${figure(peerValue)} ${unit}`,
      times(value / peerValue),
    ]);
    sections.push(['Start-up and compilers', table([['', 'ours', 'beside', 'theirs', 'ratio'], ...rows])]);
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
  const tools = Object.entries(versions).map(([name, version]) => `${name}: ${version ?? 'missing'}`);
  return [`${machine}. ${tools.join('; ')}.\n`, ...sections.map(([title, body]) => `### ${title}\n\n${body}`)].join(
    '\n',
  );
}
