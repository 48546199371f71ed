// One stop, as an editor asks about it. A frame's id is its index plus 1.
import { basename, resolve } from 'node:path';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { UsageError } from '../../../host/errors.js';
import type { Client } from '../client.js';
import type { Shown, Stop } from '../protocol.js';

/** Gives a line of a file as the editor counts and names it. */
export type Locate = (path: string, line: number) => { source: Dap.Source; line: number; column: number };

export function sourceAt(path: string): Dap.Source {
  return { name: basename(path), path: resolve(path) };
}

/** Each method gives the body of the response to the request of its name. */
export class View {
  /** The references that stand for arrays and maps. */
  private readonly indexed = new Set<number>();

  constructor(
    private readonly client: Client,
    readonly stop: Stop,
    private readonly locate: Locate,
  ) {}

  stackTrace({ startFrame = 0, levels }: Dap.StackTraceArguments): Dap.StackTraceResponse['body'] {
    const { frames } = this.stop;
    const stackFrames = frames
      .slice(startFrame, levels ? startFrame + levels : undefined)
      .map(({ name, path, line }, at) => ({ id: startFrame + at + 1, name, ...this.locate(path, line) }));
    return { stackFrames, totalFrames: frames.length };
  }

  async scopes({ frameId }: Dap.ScopesArguments): Promise<Dap.ScopesResponse['body']> {
    const scopes = await this.client.ask('scopes', frameId - 1);
    return { scopes: scopes.map(({ name, reference }) => ({ name, variablesReference: reference, expensive: false })) };
  }

  async variables(request: Dap.VariablesArguments): Promise<Dap.VariablesResponse['body']> {
    const { variablesReference, filter, start, count } = request;
    // An editor asks for the named parts of an array too, which has none.
    if (filter === 'named' && this.indexed.has(variablesReference)) return { variables: [] };
    const children = await this.client.ask('children', variablesReference, start, count || undefined);
    return { variables: children.map((child) => this.variableOf(child)) };
  }

  async evaluate({ expression, frameId = 1 }: Dap.EvaluateArguments): Promise<Dap.EvaluateResponse['body']> {
    const shown = await this.client.ask('evaluate', expression, frameId - 1);
    const { value, type, variablesReference, indexedVariables } = this.variableOf(shown);
    return { result: value, type, variablesReference, indexedVariables };
  }

  exceptionInfo(): Dap.ExceptionInfoResponse['body'] {
    const { reason, detail = '' } = this.stop;
    if (reason !== 'fault') throw new UsageError('the run has not stopped at a fault');
    const [, code = 'fault', description = detail] = /^fault (F_\w+): (.*)$/s.exec(detail) ?? [];
    return { exceptionId: code, description, breakMode: code === 'fault' ? 'always' : 'unhandled' };
  }

  private variableOf({ name, value, type, reference, length }: Shown): Dap.Variable {
    if (length) this.indexed.add(reference);
    return { name, value, type, variablesReference: reference, indexedVariables: length };
  }
}
