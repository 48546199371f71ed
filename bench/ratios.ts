// Ratios between the contenders, and how figures are written.
import type { WorkloadResult } from './results.js';

type Key = 'ms' | 'firstMs';

export function ratioOf({ measured }: WorkloadResult, name: string, peer: string, key: Key = 'ms'): number | undefined {
  const [ours, theirs] = [measured[name], measured[peer]];
  return ours && theirs && ours[key] / theirs[key];
}

export function geometricMean(ratios: readonly (number | undefined)[]): number | undefined {
  const known = ratios.filter((ratio) => ratio !== undefined);
  return known.length < ratios.length || known.length === 0
    ? undefined
    : Math.exp(known.reduce((sum, ratio) => sum + Math.log(ratio), 0) / known.length);
}

export function meanRatio(
  workloads: readonly WorkloadResult[],
  name: string,
  peer: string,
  key?: Key,
): number | undefined {
  return geometricMean(workloads.map((each) => ratioOf(each, name, peer, key)));
}

export function times(ratio: number | undefined): string {
  return ratio === undefined ? 'missing' : `${ratio.toFixed(ratio < 10 ? 2 : 1)}×`;
}

export function figure(value: number): string {
  return Number(value.toPrecision(3)).toLocaleString('en-US');
}
