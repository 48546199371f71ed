// What the REPL answers, as plain data that can cross threads and be printed as JSON.
import type { Diagnostic, DiagnosticJson } from '../../compiler/diagnostics/diagnostic.js';
import { printable } from '../../compiler/diagnostics/render.js';
import type { FaultCode, Frame } from '../../vm/fault.js';

export type Reply = {
  /** What a person is shown, without a last newline; empty for a `let` or a definition. */
  text: string;
} & (
  | { kind: 'value'; value: string; type: string; milliseconds?: number; steps?: number }
  | { kind: 'type'; type: string }
  | { kind: 'done' | 'text' | 'quit' | 'interrupted' }
  | { kind: 'error'; message: string; diagnostics: DiagnosticJson[] }
  | { kind: 'fault'; code: FaultCode; message: string; stack: Frame[] }
);

/** Gives up an entry that does not compile. */
export class Rejection {
  constructor(readonly diagnostics: Diagnostic[]) {}
}

export function isFailure({ kind }: Reply): boolean {
  return kind === 'error' || kind === 'fault';
}

export function printableLines(text: string): string {
  return text.split('\n').map(printable).join('\n');
}

export function errorReply(message: string): Reply {
  return { kind: 'error', message, diagnostics: [], text: printableLines(`error: ${message}`) };
}
