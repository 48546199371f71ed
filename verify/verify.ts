// The verifier. It executes BIR symbolically (execute/), since BIR is what runs, and asks a solver (smt/) whether any
// valid input reaches a fault. It does no I/O: the solver and the platform are handed in.
import type { BirFunction } from '../vm/bir/program.js';
import { diagnosticJson, isError } from '../compiler/diagnostics/diagnostic.js';
import type { Analysis, ImportReader, SourceInput } from '../compiler/options.js';
import type { Program } from '../compiler/syntax/symbols.js';
import type { Prover } from './examination.js';
import { TraitTable } from './execute/traits.js';
import { proveUnit } from './prove.js';
import { type FunctionReport, type Report, REPORT_VERSION, type Status, worstOf } from './report.js';
import { type Platform, Runner } from './runner.js';
import type { Solver } from './smt/solver.js';
import { analyzeSubject, isExtern, type Subject, subjectOf, type Unit } from './subject.js';

export const DEFAULT_TIMEOUT = 10_000;

export interface VerifyOptions {
  /** Without one, only the library can be imported. */
  read?: ImportReader;
  /** Milliseconds of solving for one obligation. */
  timeout?: number;
  /** Makes it an obligation that no arithmetic saturates. */
  overflow?: boolean;
  /** Called before each function. */
  onProgress?(name: string, done: number, total: number): void;
}

export interface Tools {
  readonly solver: Solver;
  readonly platform: Platform;
}

export function proverFor(program: Program, { solver, platform }: Tools, options: VerifyOptions): Prover {
  const subject = subjectOf(program);
  const runner = new Runner(subject.program, platform);
  const traits = new TraitTable(runner, options.overflow ?? false);
  return {
    subject,
    runner,
    traits,
    solver,
    proved: new Map(),
    refuted: new Map(),
    now: () => platform.gauges.now(),
    timeout: options.timeout ?? DEFAULT_TIMEOUT,
  };
}

/** Callees first, so that their contracts can be used. An imported function counts only if it has an `ensures`. */
function orderOf({ units, unitOf }: Subject): Unit[] {
  const order: BirFunction[] = [];
  const seen = new Set<BirFunction>();
  const pending = units
    .filter(({ isInEntryFile }) => isInEntryFile)
    .map(({ fn }) => ({ fn, isDone: false }))
    .reverse();
  for (let top = pending.pop(); top !== undefined; top = pending.pop()) {
    if (top.isDone) order.push(top.fn);
    if (seen.has(top.fn)) continue;
    seen.add(top.fn);
    pending.push({ fn: top.fn, isDone: true }, ...[...top.fn.references].map((fn) => ({ fn, isDone: false })));
  }
  return order
    .flatMap((fn) => unitOf.get(fn) ?? [])
    .filter((unit) => !isExtern(unit))
    .filter(({ isInEntryFile, decl }) => isInEntryFile || (decl.kind === 'function' && decl.ensures.length > 0));
}

/** The proofs of the entry file's functions and circuit, in text order. */
export async function proveAll(prover: Prover, { onProgress }: VerifyOptions): Promise<Map<Unit, FunctionReport>> {
  const order = orderOf(prover.subject);
  const broken = new Set<BirFunction>();
  const proofs: [Unit, FunctionReport][] = [];
  for (const unit of order) {
    onProgress?.(unit.decl.name.text, proofs.length, order.length);
    proofs.push([unit, await proveUnit(prover, unit, broken)]);
  }
  return new Map(proofs.filter(([unit]) => unit.isInEntryFile).sort(([a], [b]) => a.decl.start - b.decl.start));
}

export async function verifyAnalysis(
  { program, diagnostics }: Analysis,
  tools: Tools,
  options: VerifyOptions = {},
): Promise<Report> {
  const errors = diagnostics.filter(isError);
  const functions =
    errors.length > 0 ? [] : [...(await proveAll(proverFor(program, tools, options), options)).values()];
  const obligations = functions.flatMap((each) => each.obligations);
  const count = (wanted: Status): number => obligations.filter(({ status }) => status === wanted).length;
  return {
    version: REPORT_VERSION,
    file: program.entry.source.path,
    status: errors.length > 0 ? 'error' : worstOf(functions),
    counts: { proved: count('proved'), refuted: count('refuted'), unknown: count('unknown') },
    diagnostics: errors.map(diagnosticJson),
    functions,
  };
}

export function verifySource(file: SourceInput, tools: Tools, options: VerifyOptions = {}): Promise<Report> {
  return verifyAnalysis(analyzeSubject(file, { read: options.read }), tools, options);
}
