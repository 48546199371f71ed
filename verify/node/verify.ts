// The verifier on Node, for the commands and the MCP server. Each call has a solver process of its own for as long as
// it needs one, works on any thread, and rejects with the signal's reason when that is aborted.
import { type Audit, auditAnalysis } from '../audit/audit.js';
import type { Policy } from '../audit/policy.js';
import { analyzeSubject } from '../subject.js';
import type { SourceInput } from '../../compiler/options.js';
import type { Program } from '../../compiler/syntax/symbols.js';
import { annotateSource, type Annotations } from '../annotate.js';
import { generateSuite } from '../cases/generate.js';
import type { TestSuite } from '../cases/suite.js';
import { diffPolicies } from '../diff/diff.js';
import type { DiffReport } from '../diff/report.js';
import type { Report } from '../report.js';
import { type Tools, verifyAnalysis, type VerifyOptions, verifySource } from '../verify.js';
import { PLATFORM } from '../../host/node/platform.js';
import { SolverProcess } from './solver-process.js';

export interface NodeVerifyOptions extends VerifyOptions {
  signal?: AbortSignal;
}

export async function withTools<T>(signal: AbortSignal | undefined, work: (tools: Tools) => Promise<T>): Promise<T> {
  signal?.throwIfAborted();
  const solver = new SolverProcess(signal);
  try {
    return await work({ solver: solver.solve, platform: PLATFORM });
  } finally {
    solver.close();
  }
}

/** A program that does not compile gives a report with the status `error` and its diagnostics. */
export function verify(file: SourceInput, options: NodeVerifyOptions = {}): Promise<Report> {
  return withTools(options.signal, (tools) => verifySource(file, tools, options));
}

/** The `requires` clauses that would close refuted obligations, each confirmed by the solver. */
export function annotate(file: SourceInput, options: NodeVerifyOptions = {}): Promise<Annotations> {
  return withTools(options.signal, (tools) => annotateSource(file, tools, options));
}

/** Verifies too, for the proof status. */
export async function audit(file: SourceInput, options: NodeVerifyOptions & { policy?: Policy } = {}): Promise<Audit> {
  const analysis = analyzeSubject(file, { read: options.read });
  const report = await withTools(options.signal, (tools) => verifyAnalysis(analysis, tools, options));
  return auditAnalysis(analysis, report, options.policy);
}

/** Whether the edited policy allows an action that the old one does not. */
export function diff(old: SourceInput, edited: SourceInput, options: NodeVerifyOptions = {}): Promise<DiffReport> {
  const [before, after] = [old, edited].map((file) => analyzeSubject(file, { read: options.read }));
  return withTools(options.signal, (tools) => diffPolicies(before, after, tools, options.timeout));
}

/** `program` is from `compile` or `analyze`, and has no errors. */
export function generateTests(
  program: Program,
  options: Pick<NodeVerifyOptions, 'signal' | 'onProgress'> = {},
): Promise<TestSuite> {
  return withTools(options.signal, (tools) => generateSuite(program, tools, options));
}
