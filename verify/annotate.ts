// Proposes `requires` clauses that close refuted obligations. A proposal is made only after the function, with the
// clauses written into it, has been verified again: the obligation is proved, and some input still gets through.
import { analyzeSubject } from './subject.js';
import { isError } from '../compiler/diagnostics/diagnostic.js';
import type { SourceInput } from '../compiler/options.js';
import type { CircuitDecl, FunctionDecl } from '../compiler/syntax/ast.js';
import { candidatesFor } from './candidates.js';
import { proveUnit } from './prove.js';
import type { FunctionReport, Obligation, Report } from './report.js';
import { NO_SURROUNDINGS, SHORT_RUN } from './runner.js';
import { proverFor, type Tools, verifyAnalysis, type VerifyOptions } from './verify.js';

type Decl = FunctionDecl | CircuitDecl;

type Named = Pick<Obligation, 'kind' | 'line' | 'text'>;

export interface Proposal {
  function: string;
  line: number;
  /** Each is the inside of one `requires { … }`. */
  requires: string[];
  closes: Named[];
}

export interface Annotations {
  /** Of the program as it was given. */
  report: Report;
  proposals: Proposal[];
  /** Refuted obligations for which no clause was found. */
  open: (Named & { function: string })[];
  /** The entry file with all proposals written in. Its callers now have new obligations, so verify it again. */
  source: string;
}

/** For one obligation: clauses in a proposal, and verifications that are tried. */
const MAX_CLAUSES = 4;
const MAX_TRIALS = 48;

/** Milliseconds for an obligation in a trial, unless the caller gave fewer. */
const TRIAL_TIMEOUT = 2000;

const named = ({ kind, line, text }: Named): Named => ({ kind, line, text });

function counterpart({ obligations }: FunctionReport, { kind, line, text }: Named): Obligation | undefined {
  return obligations.find(
    (each) => each.kind === kind && each.line === line && (kind === 'call' || each.text === text),
  );
}

/** A call in which nothing can fault any more is no longer listed. */
function isClosed(report: FunctionReport, obligation: Named): boolean {
  return (counterpart(report, obligation)?.status ?? 'proved') === 'proved';
}

/** In the line where the signature ends, so that no line moves. */
function withClauses(text: string, decl: Decl, clauses: readonly string[]): string {
  const at = Math.min(decl.body.start, ...(decl.kind === 'function' ? decl.ensures.map(({ start }) => start) : []));
  return text.slice(0, at) + clauses.map((clause) => `requires { ${clause} } `).join('') + text.slice(at);
}

class Annotator {
  private trials = 0;

  constructor(
    private readonly file: SourceInput,
    private readonly tools: Tools,
    private readonly options: VerifyOptions,
    private readonly decl: Decl,
  ) {}

  /** Undefined if the clauses do not compile, or leave no input. */
  private async verifyWith(
    clauses: readonly string[],
    excluded?: { clause: string; inputs: Record<string, string> },
  ): Promise<FunctionReport | undefined> {
    const { decl, options } = this;
    if (excluded && !this.excludes(excluded.clause, excluded.inputs)) return undefined;
    const { program, diagnostics } = analyzeSubject(
      { ...this.file, content: withClauses(decl.source.text, decl, clauses) },
      options,
    );
    if (diagnostics.some(isError)) return undefined;
    this.trials++;
    const prover = proverFor(program, this.tools, {
      ...options,
      timeout: Math.min(options.timeout ?? Infinity, TRIAL_TIMEOUT),
    });
    const unit = prover.subject.units.find((each) => each.isInEntryFile && each.decl.start === decl.start);
    const report = unit && (await proveUnit(prover, unit, new Set()));
    return report?.status === 'error' ? undefined : report;
  }

  /** Whether the clause is false of the counterexample. Most are not, and the VM says so sooner than the solver. */
  private excludes(clause: string, inputs: Record<string, string>): boolean {
    const bindings = Object.entries(inputs).map(([name, value]) => `let ${name} = ${value};`);
    const content = `${this.decl.source.text}\nfn _excludes() { ${bindings.join(' ')} !(${clause}) }`;
    const { program, diagnostics } = analyzeSubject({ ...this.file, content }, this.options);
    if (diagnostics.some(isError)) return false;
    const { subject, runner } = proverFor(program, this.tools, {});
    const unit = subject.units.find(({ decl }) => decl.name.text === '_excludes');
    const outcome = unit && runner.call(unit.fn, { args: [], surroundings: NO_SURROUNDINGS }, SHORT_RUN);
    return outcome?.kind === 'output' && outcome.value?.kind === 'bool' && outcome.value.value;
  }

  /** Each clause shuts out the counterexample that the earlier ones left. Every single clause is tried before a pair. */
  async close(
    accepted: readonly string[],
    obligation: Obligation,
  ): Promise<{ clauses: string[]; report: FunctionReport } | undefined> {
    this.trials = 0;
    let partial = [{ clauses: [...accepted], left: obligation }];
    for (let depth = 0; depth < MAX_CLAUSES; depth++) {
      const next: typeof partial = [];
      for (const { clauses: earlier, left } of partial.slice(0, 3)) {
        if (left.status !== 'refuted') continue;
        for (const clause of candidatesFor(this.decl, left)) {
          if (this.trials >= MAX_TRIALS) return undefined;
          const clauses = [...earlier, clause];
          const report = await this.verifyWith(clauses, { clause, inputs: left.counterexample.inputs });
          if (report && isClosed(report, obligation)) return this.pruned(clauses, accepted.length, report, obligation);
          if (report) next.push({ clauses, left: counterpart(report, obligation) as Obligation });
        }
      }
      // Excluding a single value is seldom a step on the way.
      const isPointed = ({ clauses }: (typeof next)[number]): number =>
        Number(/ != | [<>] -?\d{19}$/.test(clauses[clauses.length - 1]));
      partial = next.filter(({ left }) => left.status === 'refuted').sort((a, b) => isPointed(a) - isPointed(b));
    }
    return undefined;
  }

  /** Without the clauses from `from` on that later ones made needless. */
  private async pruned(
    clauses: string[],
    from: number,
    report: FunctionReport,
    obligation: Obligation,
  ): Promise<{ clauses: string[]; report: FunctionReport }> {
    for (let at = from; at < clauses.length - 1; at++) {
      const fewer = clauses.toSpliced(at, 1);
      const again = await this.verifyWith(fewer);
      if (again && isClosed(again, obligation)) return this.pruned(fewer, at, again, obligation);
    }
    return { clauses, report };
  }
}

async function propose(annotator: Annotator, original: FunctionReport): Promise<Proposal> {
  const refuted = original.obligations.filter(({ status }) => status === 'refuted');
  let state = { clauses: [] as string[], report: original };
  for (const obligation of refuted) {
    const current = counterpart(state.report, obligation);
    if (current?.status === 'refuted') state = (await annotator.close(state.clauses, current)) ?? state;
  }
  const closes = refuted.filter((obligation) => isClosed(state.report, obligation)).map(named);
  return { function: original.name, line: original.line, requires: state.clauses, closes };
}

export async function annotateSource(
  file: SourceInput,
  tools: Tools,
  options: VerifyOptions = {},
): Promise<Annotations> {
  const analysis = analyzeSubject(file, { read: options.read });
  const report = await verifyAnalysis(analysis, tools, options);
  const { tree, source } = analysis.program.entry;
  const decls = [...tree.items.filter((item) => item.kind === 'function'), ...(tree.circuit ? [tree.circuit] : [])];
  const result: Annotations = { report, proposals: [], open: [], source: source.text };
  const edits: [Decl, string[]][] = [];
  for (const original of report.functions) {
    const decl = decls.find(({ kind, name }) => kind === original.kind && name.text === original.name) as Decl;
    const proposal = await propose(new Annotator(file, tools, options, decl), original);
    if (proposal.closes.length > 0) {
      result.proposals.push(proposal);
      edits.push([decl, proposal.requires]);
    }
    const isOpen = (each: Obligation): boolean =>
      each.status === 'refuted' && !proposal.closes.some(({ line, text }) => line === each.line && text === each.text);
    result.open.push(
      ...original.obligations.filter(isOpen).map((each) => ({ function: original.name, ...named(each) })),
    );
  }
  result.source = edits.reduceRight((text, [decl, clauses]) => withClauses(text, decl, clauses), source.text);
  return result;
}
