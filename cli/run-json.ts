// `brikc run --json`: holds back what the run prints, and reports it with the result, as the MCP tool `brikc_run` does.
import { type Diagnostic, diagnosticJson } from '../compiler/diagnostics/diagnostic.js';
import type { RunResult } from '../host/embed/api.js';
import { faultResult } from '../host/embed/result.js';
import { EXIT } from '../host/errors.js';
import { present, REJECTED, report } from '../tools/mcp/run-report.js';
import { Fault } from '../vm/fault.js';
import type { Host } from '../vm/host.js';
import type { Outcome } from '../vm/run.js';

/** Of each text. With every character escaped, the object must still fit in one string. */
const MAX_TEXT = 2 ** 24;

export class JsonReport {
  private readonly diagnostics: Diagnostic[] = [];
  private readonly written = { 1: { pieces: [] as Buffer[], size: 0 }, 2: { pieces: [] as Buffer[], size: 0 } };

  note(diagnostics: readonly Diagnostic[]): void {
    this.diagnostics.push(...diagnostics);
  }

  capturing(host: Host): Host {
    const writeOutput = (stream: 1 | 2, bytes: Uint8Array): void => {
      const kept = this.written[stream];
      // A character takes at most four bytes, so whatever is dropped here would be cut later.
      if (kept.size <= 4 * MAX_TEXT) kept.pieces.push(Buffer.from(bytes));
      kept.size += bytes.length;
    };
    return { ...host, world: { ...host.world, writeOutput }, interactive: false };
  }

  /** For a program that did not start, or a replay that went astray. The exit status is set by now. */
  printNoRun(): void {
    if (process.exitCode !== EXIT.fault) return this.print(REJECTED);
    this.print(report(faultResult(new Fault('F_LIMIT', 'the time limit is used up while compiling')), MAX_TEXT));
  }

  /** `pathOf` makes a path in the BIR one that the user can open. */
  printOutcome(outcome: Outcome, pathOf: (file: string) => string): void {
    this.print(report(this.resultOf(outcome, pathOf), MAX_TEXT));
  }

  private textOf(stream: 1 | 2, without = 0): string {
    const { pieces, size } = this.written[stream];
    return Buffer.concat(pieces)
      .subarray(0, size - without)
      .toString();
  }

  private resultOf(outcome: Outcome, pathOf: (file: string) => string): RunResult {
    const { steps } = outcome;
    const stderr = this.textOf(2);
    if (outcome.kind === 'fault') {
      const fault = new Fault(outcome.fault.code, outcome.fault.message);
      for (const { name, file, line } of outcome.fault.stack) fault.stack.push({ name, file: pathOf(file), line });
      return faultResult(fault, this.textOf(1), stderr, steps);
    }
    if (outcome.kind !== 'output')
      return { kind: 'exit', status: outcome.status, stdout: this.textOf(1), stderr, steps };
    // The run has printed its OUTPUT as it always does, so that limits and records are the same with and without --json.
    const value = present(outcome.value, MAX_TEXT);
    const { output } = value;
    const isSilent = output === '' || (output === '()' && value.value === null);
    const printed = isSilent ? 0 : Buffer.byteLength(output) + (output.endsWith('\n') ? 0 : 1);
    return { kind: 'value', value, stdout: this.textOf(1, printed), stderr, steps };
  }

  private print(fields: object): void {
    process.stdout.write(`${JSON.stringify({ ...fields, diagnostics: this.diagnostics.map(diagnosticJson) })}\n`);
  }
}
