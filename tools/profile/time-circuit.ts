// `brikc bench`: runs a circuit repeatedly on each engine, and reports how long a run takes.
import { Bench } from 'tinybench';
import { faultReport } from '../../vm/fault-report.js';
import type { Host } from '../../vm/host.js';
import { canGenerateCode } from '../../vm/jit/install.js';
import { type Engine, ENGINES, type Outcome, printOutput, runCircuit } from '../../vm/run.js';
import { EXIT, UsageError } from '../../host/errors.js';
import { nodeHost } from '../../host/node/node-host.js';
import { inputValues, readInputs } from '../../host/inputs.js';
import { loadProgram, openablePath } from '../../host/node/load-program.js';
import { formatTable } from './table.js';

export interface BenchOptions {
  readonly input?: string[];
  readonly json?: true;
}

interface Timing {
  readonly engine: Engine;
  /** With translation, and before V8 has warmed up. */
  readonly first_ms: number;
  readonly median_ms: number;
  /** The median absolute deviation. */
  readonly spread_ms: number;
  readonly runs: number;
  readonly steps: number;
}

const MILLISECONDS_AN_ENGINE = 500;
const LEAST_RUNS = 3;

/** Hosts that all get the same standard input, read once and only if asked for, and whose output goes nowhere. */
function repeatableHosts(args: readonly string[]): () => Host {
  const real = nodeHost({ args });
  const pieces: Uint8Array[] = [];
  return () => {
    let next = 0;
    const readInput = (): Uint8Array => (pieces[next++] ??= real.world.readInput());
    return { ...real, interactive: false, world: { ...real.world, readInput, writeOutput: () => undefined } };
  };
}

function table(timings: readonly Timing[]): string {
  const ms = (value: number): string => `${Number(value.toPrecision(3))} ms`;
  const rows = timings.map((each) => [
    each.engine,
    ms(each.first_ms),
    ms(each.median_ms),
    `±${ms(each.spread_ms)}`,
    `${each.runs}`,
    `${each.steps}`,
  ]);
  return formatTable([['engine', 'first run', 'median', 'spread', 'runs', 'steps'], ...rows]);
}

export async function timeCircuit(file: string, args: readonly string[], options: BenchOptions): Promise<void> {
  const inputs = readInputs(options.input ?? []);
  const loaded = await loadProgram(file, { extraInputs: [...inputs.keys()] });
  if (loaded === null) return;
  const { circuit } = loaded.program;
  if (circuit === undefined) throw new UsageError(`${file} has no circuit to time`);
  const newHost = repeatableHosts(args);
  const timings: Timing[] = [];
  for (const engine of ENGINES.filter((name) => name !== 'jit' || canGenerateCode())) {
    const run = (): Outcome =>
      runCircuit(circuit, (invoke) => inputValues(circuit, inputs, invoke), { host: newHost(), engine }, printOutput);
    const start = performance.now();
    const first = run();
    const first_ms = performance.now() - start;
    let outcome = first;
    const bench = new Bench({ time: MILLISECONDS_AN_ENGINE, iterations: LEAST_RUNS, warmup: false, throws: true });
    const [{ result }] = bench
      .add(engine, () => void (outcome = outcome.kind === 'fault' ? outcome : run()), { async: false })
      .runSync();
    if (outcome.kind === 'fault') {
      process.stderr.write(faultReport(outcome.fault, openablePath(file, loaded)));
      process.exitCode = EXIT.fault;
      return;
    }
    if (result.state !== 'completed') throw new Error(`the ${engine} engine was not measured`);
    const { p50, mad, samplesCount } = result.latency;
    timings.push({ engine, first_ms, median_ms: p50, spread_ms: mad, runs: samplesCount, steps: first.steps });
  }
  process.stdout.write(options.json ? `${JSON.stringify({ file, engines: timings })}\n` : table(timings));
}
