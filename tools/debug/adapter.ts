// `brikc debug --dap`: the Debug Adapter Protocol. A run's tasks take turns, so an editor sees them as one thread.
//
// An editor may send its breakpoints before the launch request, or after it. Those that come first are answered as
// unverified, and set when the program is open. The run starts once it is open and the configuration is done.
import { basename, resolve } from 'node:path';
import {
  BreakpointEvent,
  DebugSession,
  ExitedEvent,
  InitializedEvent,
  OutputEvent,
  TerminatedEvent,
  Event,
} from '@vscode/debugadapter';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { EXIT, UsageError } from '../../host/errors.js';
import { reasonOf } from '../../host/node/system-error.js';
import type { Client } from './client.js';
import { type LaunchRequest, readLaunchRequest } from './launch-request.js';
import type { BreakpointRequest, Faults, Move, Shown, Stop } from './protocol.js';

export type Connect = (request: LaunchRequest) => Client;

/** A breakpoint as the editor knows it. `set` is its id in the engine. */
interface Wanted {
  readonly id: number;
  readonly request: BreakpointRequest;
  set?: number;
}

const THREAD = 1;
const FUNCTIONS = '';
const REASONS = {
  start: 'entry',
  step: 'step',
  breakpoint: 'breakpoint',
  pause: 'pause',
  fault: 'exception',
  end: 'decision',
};
const MOVES: Partial<Record<string, Move>> = {
  continue: 'continue',
  next: 'next',
  stepIn: 'step',
  stepOut: 'out',
  stepBack: 'back',
  reverseContinue: 'reverse-continue',
};

const CAPABILITIES: Dap.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsConditionalBreakpoints: true,
  supportsFunctionBreakpoints: true,
  supportsEvaluateForHovers: true,
  supportsExceptionInfoRequest: true,
  supportsStepBack: true,
  supportsDelayedStackTraceLoading: true,
  supportsTerminateRequest: true,
  exceptionBreakpointFilters: [
    { filter: 'uncaught', label: 'Faults that end the run', default: true },
    { filter: 'caught', label: 'Faults that a catch takes', default: false },
  ],
};

function variableOf({ name, value, type, reference, length }: Shown): Dap.Variable {
  return { name, value, type, variablesReference: reference, indexedVariables: length };
}

class Adapter extends DebugSession {
  private client: Client | undefined;
  private launched:
    { readonly client: Client; readonly request: LaunchRequest; readonly isDecision: boolean } | undefined;
  private isConfigured = false;
  /** Undefined while the program runs. */
  private stopped: Stop | undefined;
  private faults: Faults = { uncaught: true, caught: false };
  /** By file. */
  private readonly breakpoints = new Map<string, Wanted[]>();
  private breakpointCount = 0;
  /** The requests that change the configuration, one after another. */
  private configuring: Promise<unknown> = Promise.resolve();
  /** The references of this stop that stand for arrays and maps. */
  private readonly indexed = new Set<number>();
  private hasStarted = false;
  private hasDecided = false;
  private isOver = false;

  constructor(
    private readonly connect: Connect,
    private readonly onEnd: () => void,
  ) {
    super();
    this.setDebuggerLinesStartAt1(true);
    this.setDebuggerColumnsStartAt1(true);
  }

  override shutdown(): void {
    this.isOver = true;
    void (this.client?.close() ?? Promise.resolve()).then(this.onEnd);
  }

  protected override initializeRequest(response: Dap.InitializeResponse): void {
    this.sendResponse({ ...response, body: CAPABILITIES });
    this.sendEvent(new InitializedEvent());
  }

  /** The library would answer a request that we lack with an empty success, and an error with a stack trace. */
  protected override dispatchRequest(request: Dap.Request): void {
    const { command, seq } = request;
    // The protocol's default is the one that the library insists on being told.
    if (command === 'initialize')
      return super.dispatchRequest({ ...request, arguments: { pathFormat: 'path', ...(request.arguments as object) } });
    const response = { seq: 0, type: 'response', request_seq: seq, command, success: true };
    let afterwards = (): void => {};
    this.answer(command, (request.arguments ?? {}) as never, (then) => (afterwards = then)).then(
      (body) => {
        this.sendResponse({ ...response, body });
        afterwards();
      },
      (error: Error) => {
        const message = error.message.replace(/^error: /, '');
        const details = { id: 1, format: '{_text}', variables: { _text: message }, showUser: command === 'launch' };
        this.sendResponse({ ...response, success: false, message, body: { error: details } });
      },
    );
  }

  /** Gives the body of the response. What is handed to `then` happens once that has been sent. */
  private async answer(command: string, args: never, then: (work: () => void) => void): Promise<object | void> {
    const move = MOVES[command];
    if (move) {
      this.paused();
      this.stopped = undefined;
      then(() => void this.move(move));
      return command === 'continue' ? { allThreadsContinued: true } : undefined;
    }
    switch (command) {
      case 'launch':
        await this.inTurn(() => this.launch(readLaunchRequest(args)));
        return then(() => this.startIfReady());
      case 'configurationDone':
        await this.configuring;
        this.isConfigured = true;
        return then(() => this.startIfReady());
      case 'setBreakpoints': {
        const { source, breakpoints, lines = [] } = args as Dap.SetBreakpointsArguments;
        const path = source.path ?? source.name ?? '?';
        const given: Dap.SourceBreakpoint[] = breakpoints ?? lines.map((line) => ({ line }));
        const requests = given.map(({ line, condition }) => ({
          path,
          at: this.convertClientLineToDebugger(line),
          condition: condition || undefined,
        }));
        return this.inTurn(() => this.replaceBreakpoints(path, requests));
      }
      case 'setFunctionBreakpoints': {
        const requests = (args as Dap.SetFunctionBreakpointsArguments).breakpoints.map(({ name, condition }) => ({
          at: name,
          condition: condition || undefined,
        }));
        return this.inTurn(() => this.replaceBreakpoints(FUNCTIONS, requests));
      }
      case 'setExceptionBreakpoints': {
        const { filters } = args as Dap.SetExceptionBreakpointsArguments;
        this.faults = { uncaught: filters.includes('uncaught'), caught: filters.includes('caught') };
        return this.inTurn(() => this.sendFaults());
      }
      case 'pause':
        return then(() => this.stopped ?? this.launched?.client.pause());
      case 'terminate':
        return then(() => {
          this.end();
          void this.client?.close();
        });
      case 'disconnect':
        return then(() => this.shutdown());
      case 'threads':
        return { threads: [{ id: THREAD, name: this.stopped?.task ? `task ${this.stopped.task}` : 'main' }] };
      default:
        return this.inspect(command, args);
    }
  }

  /** A frame's id is its index plus 1. */
  private async inspect(command: string, args: never): Promise<object> {
    switch (command) {
      case 'stackTrace': {
        const { startFrame = 0, levels } = args as Dap.StackTraceArguments;
        const { frames } = this.paused().stop;
        const stackFrames = frames
          .slice(startFrame, levels ? startFrame + levels : undefined)
          .map(({ name, path, line }, at): Dap.StackFrame => ({
            id: startFrame + at + 1,
            name,
            source: { name: basename(path), path: resolve(path) },
            line: this.convertDebuggerLineToClient(line),
            column: this.convertDebuggerColumnToClient(1),
          }));
        return { stackFrames, totalFrames: frames.length };
      }
      case 'scopes': {
        const scopes = await this.paused().client.ask('scopes', (args as Dap.ScopesArguments).frameId - 1);
        return {
          scopes: scopes.map(({ name, reference }) => ({ name, variablesReference: reference, expensive: false })),
        };
      }
      case 'variables': {
        const { variablesReference, filter, start, count } = args as Dap.VariablesArguments;
        // An editor asks for the named parts of an array too, which has none.
        if (filter === 'named' && this.indexed.has(variablesReference)) return { variables: [] };
        const children = await this.paused().client.ask('children', variablesReference, start, count || undefined);
        return { variables: children.map((child) => this.noted(child)) };
      }
      case 'evaluate': {
        const { expression, frameId = 1 } = args as Dap.EvaluateArguments;
        const { value, type, variablesReference, indexedVariables } = this.noted(
          await this.paused().client.ask('evaluate', expression, frameId - 1),
        );
        return { result: value, type, variablesReference, indexedVariables };
      }
      case 'exceptionInfo': {
        const { reason, detail = '' } = this.paused().stop;
        if (reason !== 'fault') throw new UsageError('the run has not stopped at a fault');
        const [, code = 'fault', description = detail] = /^fault (F_\w+): (.*)$/s.exec(detail) ?? [];
        return { exceptionId: code, description, breakMode: code === 'fault' ? 'always' : 'unhandled' };
      }
      default:
        throw new UsageError(`brikc does not support the request "${command}"`);
    }
  }

  private noted(shown: Shown): Dap.Variable {
    if (shown.length) this.indexed.add(shown.reference);
    return variableOf(shown);
  }

  private paused(): { client: Client; stop: Stop } {
    if (this.launched && this.stopped) return { client: this.launched.client, stop: this.stopped };
    throw new UsageError(
      this.launched && !this.isOver ? 'the program is running: pause it first' : 'no program is running',
    );
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.configuring.then(work);
    this.configuring = result.catch(() => {});
    return result;
  }

  private async launch(request: LaunchRequest): Promise<void> {
    if (this.launched) throw new UsageError('a program has been launched already');
    try {
      if (request.cwd !== undefined) process.chdir(request.cwd);
    } catch (error) {
      throw new UsageError(`cannot enter ${request.cwd}: ${reasonOf(error)}`);
    }
    Object.assign(process.env, request.env);
    const client = (this.client = this.connect(request));
    client.onOutput = (stream, text) => this.sendEvent(new OutputEvent(text, stream === 'note' ? 'console' : stream));
    this.launched = { client, request, isDecision: (await client.opened).isDecision };
    await this.sendFaults();
    for (const wanted of [...this.breakpoints.values()].flat())
      this.sendEvent(new BreakpointEvent('changed', await this.set(wanted)));
  }

  private async sendFaults(): Promise<void> {
    await this.launched?.client.ask(
      'stopOnFaults',
      this.launched.request.noDebug ? { uncaught: false, caught: false } : this.faults,
    );
  }

  private async replaceBreakpoints(key: string, requests: BreakpointRequest[]): Promise<object> {
    const old = this.breakpoints.get(key) ?? [];
    const all = requests.map((request) => ({ id: ++this.breakpointCount, request }));
    this.breakpoints.set(key, all);
    // The new ones first, or a running program could pass one that stays.
    const breakpoints = await Promise.all(all.map((wanted) => this.set(wanted)));
    for (const { set } of old) if (set !== undefined) await this.launched?.client.ask('removeBreakpoint', set);
    return { breakpoints };
  }

  private async set(wanted: Wanted): Promise<Dap.Breakpoint> {
    const { id, request } = wanted;
    const asked = {
      id,
      verified: false,
      line: typeof request.at === 'number' ? this.convertDebuggerLineToClient(request.at) : undefined,
    };
    if (this.launched === undefined || this.launched.request.noDebug) return { ...asked, reason: 'pending' };
    try {
      const { id: set, path, line } = await this.launched.client.ask('addBreakpoint', request);
      wanted.set = set;
      return {
        id,
        verified: true,
        line: this.convertDebuggerLineToClient(line),
        source: { name: basename(path), path: resolve(path) },
      };
    } catch (error) {
      return { ...asked, reason: 'failed', message: (error as Error).message };
    }
  }

  private startIfReady(): void {
    if (!this.isConfigured || this.launched === undefined || this.hasStarted) return;
    this.hasStarted = true;
    const { stopOnEntry, noDebug } = this.launched.request;
    void this.move(stopOnEntry && !noDebug ? 'step' : 'continue');
  }

  private async move(move: Move): Promise<void> {
    const { client, isDecision, request } = this.launched as NonNullable<Adapter['launched']>;
    this.indexed.clear();
    let stop: Stop;
    try {
      stop = await client.move(move);
    } catch (error) {
      if (!this.isOver) this.sendEvent(new OutputEvent(`${(error as Error).message}\n`, 'stderr'));
      return this.end(EXIT.usage);
    }
    const { reason, detail, status, breakpoint } = stop;
    if (detail !== undefined) this.sendEvent(new OutputEvent(`${detail}\n`, 'console'));
    // Why a policy decided as it did shows only while its variables are still there.
    if (reason === 'end' && (!isDecision || request.noDebug || (this.hasDecided && move === 'continue')))
      return this.end(status);
    this.hasDecided = reason === 'end';
    this.stopped = stop;
    const hit = [...this.breakpoints.values()].flat().filter(({ set }) => set !== undefined && set === breakpoint);
    const body = {
      reason: REASONS[reason],
      threadId: THREAD,
      allThreadsStopped: true,
      text: detail,
      hitBreakpointIds: hit.map(({ id }) => id),
    };
    this.sendEvent(new Event('stopped', body satisfies Dap.StoppedEvent['body']));
  }

  private end(status?: number): void {
    if (this.isOver) return;
    this.isOver = true;
    if (status !== undefined) this.sendEvent(new ExitedEvent(status));
    this.sendEvent(new TerminatedEvent());
  }
}

/** Serves one session on the standard streams. */
export function serveAdapter(connect: Connect): Promise<void> {
  return new Promise((done) => {
    const adapter = new Adapter(connect, () => {
      process.stdin.destroy();
      done();
    });
    adapter.start(process.stdin, process.stdout);
  });
}
