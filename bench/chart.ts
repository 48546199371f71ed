// Each workload's times relative to Lua 5.4, as an SVG with a logarithmic axis.
import { geometricMean, ratioOf } from './ratios.js';
import type { Results } from './results.js';

const BASELINE = 'lua5.4';
const COLOURS: Readonly<Record<string, string>> = {
  python3: '#e69f00',
  wasmoon: '#d55e00',
  luajit: '#999999',
  node: '#009e73',
  interp: '#56b4e9',
  native: '#cc79a7',
  brikc: '#0050a0',
};
const TICKS = [1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1, 2, 4, 8];
const [LEFT, TOP, ROW, OCTAVE] = [150, 70, 24, 68];

function xOf(ratio: number): number {
  return Math.round(LEFT + OCTAVE * Math.log2(Math.min(Math.max(ratio, TICKS[0] / 1.2), 10) / TICKS[0]));
}

function text(x: number, y: number, anchor: string, content: string): string {
  return `<text x="${x}" y="${y}" text-anchor="${anchor}">${content}</text>`;
}

function dot(x: number, y: number, name: string): string {
  return `<circle cx="${x}" cy="${y}" r="${name === 'brikc' ? 6 : 4}" fill="${COLOURS[name]}"/>`;
}

export function chart({ workloads }: Results): string {
  const names = Object.keys(COLOURS);
  const rows = workloads.map((each) => ({
    label: each.name,
    ratios: names.map((name) => ratioOf(each, name, BASELINE)),
  }));
  rows.push({
    label: 'geometric mean',
    ratios: names.map((_, index) => geometricMean(rows.map(({ ratios }) => ratios[index]))),
  });
  const [right, bottom] = [xOf(10), TOP + ROW * rows.length];
  const parts = [
    `<rect width="100%" height="100%" fill="white"/>`,
    text(LEFT, 20, 'start', 'Time relative to Lua 5.4; further left is faster'),
    ...names
      .toReversed()
      .map((name, index) => dot(LEFT + 6 + index * 80, 40, name) + text(LEFT + 16 + index * 80, 44, 'start', name)),
    ...TICKS.map(
      (tick) =>
        `<path d="M${xOf(tick)} ${TOP - 12}V${bottom - 12}" stroke="${tick === 1 ? '#333' : '#ddd'}"/>${text(xOf(tick), bottom + 4, 'middle', tick < 1 ? `1/${1 / tick}` : `${tick}`)}`,
    ),
    ...rows.map(({ label, ratios }, index) => {
      const y = TOP + index * ROW;
      const dots = ratios.map((ratio, at) => (ratio === undefined ? '' : dot(xOf(ratio), y, names[at])));
      return `<path d="M${LEFT} ${y}H${right}" stroke="#eee"/>${text(LEFT - 30, y + 4, 'end', label)}${dots.join('')}`;
    }),
  ];
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${right + 20}" height="${bottom + 20}" font-family="sans-serif" font-size="13">\n${parts.join('\n')}\n</svg>\n`;
}
