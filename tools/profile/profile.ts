// `brikc run --profile`: V8 samples the generated code, and each sample counts for the PCD function that it is in.
import { type Profiler, Session } from 'node:inspector';
import type { BirFunction, Program } from '../../vm/bir/program.js';

const MICROSECONDS_BETWEEN_SAMPLES = 250;
const MAX_ROWS = 20;

interface Share {
  /** Samples in the function itself, with the built-ins that it uses; and with the functions that it calls. */
  own: number;
  total: number;
}

function functionOf({ callFrame }: Profiler.ProfileNode, program: Program): BirFunction | undefined {
  const index = /^(?:loop_)?f(\d+)$/.exec(callFrame.functionName)?.[1];
  return callFrame.url === '' && index !== undefined ? program.functions[Number(index)] : undefined;
}

function sharesOf({ nodes }: Profiler.Profile, program: Program): Map<BirFunction, Share> {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const shares = new Map<BirFunction, Share>();
  // `callers` has each function once, the innermost last, so that recursion is not counted again.
  const pending = [{ node: nodes[0], callers: [] as BirFunction[] }];
  for (const { node, callers: outer } of pending) {
    const fn = functionOf(node, program);
    const callers = fn === undefined ? outer : [...outer.filter((caller) => caller !== fn), fn];
    for (const caller of callers) {
      const share = shares.get(caller) ?? { own: 0, total: 0 };
      shares.set(caller, share);
      share.total += node.hitCount ?? 0;
      if (caller === callers.at(-1)) share.own += node.hitCount ?? 0;
    }
    for (const id of node.children ?? []) pending.push({ node: byId.get(id) as Profiler.ProfileNode, callers });
  }
  return shares;
}

function report(shares: Map<BirFunction, Share>, pathOf: (file: string) => string): string {
  const samples = [...shares.values()].reduce((sum, { own }) => sum + own, 0);
  if (samples === 0) return 'profile: the run was too short to sample\n';
  const percent = (count: number): string => `${((100 * count) / samples).toFixed(1)}%`.padStart(7);
  const rows = [...shares]
    .sort(([, a], [, b]) => b.own - a.own || b.total - a.total)
    .slice(0, MAX_ROWS)
    .map(([fn, { own, total }]) => `${percent(own)}${percent(total)}  ${fn.name}  ${pathOf(fn.file)}:${fn.line}\n`);
  return `profile: ${samples} samples\n   self  total  function\n${rows.join('')}`;
}

/** Runs `work`, which runs the program on the JIT, and prints the profile on standard error. */
export async function profiled<T>(
  program: Program,
  pathOf: (file: string) => string,
  work: () => Promise<T>,
): Promise<T> {
  const session = new Session();
  session.connect();
  session.post('Profiler.enable');
  session.post('Profiler.setSamplingInterval', { interval: MICROSECONDS_BETWEEN_SAMPLES });
  session.post('Profiler.start');
  try {
    const result = await work();
    session.post('Profiler.stop', (error, answer) => {
      process.stderr.write(error ? `profile: ${error.message}\n` : report(sharesOf(answer.profile, program), pathOf));
    });
    return result;
  } finally {
    session.disconnect();
  }
}
