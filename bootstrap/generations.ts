// Builds one generation of the self-hosted compiler: Gen1 with Gen0, and each later one by running the one before.
import { compile } from '../compiler/compile.js';
import { readBir } from '../compiler/bir-file.js';
import { type Diagnostic, diagnosticJson, isError } from '../compiler/diagnostics/diagnostic.js';
import type { ImportReader } from '../compiler/options.js';
import { Fault } from '../vm/fault.js';
import { faultReport } from '../vm/fault-report.js';
import type { Host, World } from '../vm/host.js';
import { joinBytes } from '../vm/io/encoding.js';
import { MAX_PROGRAM_BYTES } from '../vm/limits.js';
import { type Engine, printOutput, runCircuit } from '../vm/run.js';

export interface Workshop {
  /** The path of `brikc.pcd`, with `/` between folders. */
  readonly entry: string;
  /** Gives the sources and `BRIKC_STDLIB`. Its arguments and output streams are not used. */
  readonly host: Host;
  readonly engine?: Engine;
}

/** `problem` is what the compiler said, or the report of its fault. */
export type Built = { readonly bir: string } | { readonly problem: string };

function readerOf(world: World): ImportReader {
  return (path) => {
    try {
      return { content: world.readFile(path, MAX_PROGRAM_BYTES) };
    } catch (error) {
      if (error instanceof Fault) return { problem: error.message };
      throw error;
    }
  };
}

function oneLine(error: Diagnostic): string {
  const { file, line, column, code, message } = diagnosticJson(error);
  return `${file}:${line}:${column}: error[${code}]: ${message}`;
}

export function buildWithGen0({ entry, host }: Workshop): Built {
  const read = readerOf(host.world);
  const file = read(entry);
  if ('problem' in file) return file;
  const { bir, diagnostics } = compile({ path: entry, content: file.content }, { read });
  return bir === null ? { problem: diagnostics.filter(isError).map(oneLine).join('\n') } : { bir };
}

/** As `brikc run compiler.bir -- brikc.pcd`. */
export function buildWith(compiler: string, { entry, host, engine }: Workshop): Built {
  const loaded = readBir({ path: 'compiler.bir', content: compiler });
  if ('error' in loaded) return { problem: oneLine(loaded.error) };
  const { circuit } = loaded.program;
  if (circuit?.inputs.length !== 0) return { problem: 'the compiler is not a circuit without inputs' };

  const streams: Record<1 | 2, Uint8Array[]> = { 1: [], 2: [] };
  const written = (stream: 1 | 2): string => new TextDecoder().decode(joinBytes(streams[stream]));
  const world: World = {
    ...host.world,
    args: () => [entry],
    writeOutput: (stream, bytes) => void streams[stream].push(Uint8Array.from(bytes)),
  };
  const outcome = runCircuit(circuit, () => [], { host: { ...host, world, interactive: false }, engine }, printOutput);
  if (outcome.kind === 'output') return { bir: written(1) };
  if (outcome.kind === 'fault') return { problem: faultReport(outcome.fault).trimEnd() };
  return { problem: written(2).trimEnd() || `the compiler ended with the status ${outcome.status}` };
}
