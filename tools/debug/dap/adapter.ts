// `brikc debug --dap`: the Debug Adapter Protocol. A run's tasks take turns, so an editor sees them as one thread.
//
// An editor may send its breakpoints before the launch request, or after it. The run starts once the program is open and
// the configuration is done.
import { setTimeout as delay } from 'node:timers/promises';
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
import { EXIT, UsageError } from '../../../host/errors.js';
import { reasonOf } from '../../../host/node/system-error.js';
import type { Client } from '../client.js';
import { type LaunchRequest, readLaunchRequest } from './launch-request.js';
import type { Move, Stop } from '../protocol.js';
import { Configuration } from './configuration.js';
import { type Locate, sourceAt, View } from './view.js';

export type Connect = (request: LaunchRequest) => Client;

const THREAD = 1;
/** Editors send the launch request and the breakpoints at about the same time, and only then can these be verified. */
const LAUNCH_MILLISECONDS = 300;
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

class Adapter extends DebugSession {
  private client: Client | undefined;
  private launched:
    { readonly client: Client; readonly request: LaunchRequest; readonly isDecision: boolean } | undefined;
  private isConfigured = false;
  /** Undefined while the program runs. */
  private view: View | undefined;
  private readonly locate: Locate = (path, line) => ({
    source: sourceAt(path),
    line: this.convertDebuggerLineToClient(line),
    column: this.convertDebuggerColumnToClient(1),
  });
  private readonly configuration = new Configuration(this.locate);
  /** The requests that change the configuration, one after another. */
  private configuring: Promise<unknown> | undefined;
  private opening: Promise<unknown> | undefined;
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
      this.view = undefined;
      then(() => void this.move(move));
      return command === 'continue' ? { allThreadsContinued: true } : undefined;
    }
    switch (command) {
      case 'launch':
        this.opening = this.launch(readLaunchRequest(args));
        await this.opening;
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
        return this.inTurn(() => this.configuration.replace(path, requests));
      }
      case 'setFunctionBreakpoints': {
        const requests = (args as Dap.SetFunctionBreakpointsArguments).breakpoints.map(({ name, condition }) => ({
          at: name,
          condition: condition || undefined,
        }));
        return this.inTurn(() => this.configuration.replace(undefined, requests));
      }
      case 'setExceptionBreakpoints': {
        const { filters } = args as Dap.SetExceptionBreakpointsArguments;
        const faults = { uncaught: filters.includes('uncaught'), caught: filters.includes('caught') };
        return this.inTurn(() => this.configuration.stopOnFaults(faults));
      }
      case 'pause':
        return then(() => this.view ?? this.launched?.client.pause());
      case 'terminate':
        return then(() => {
          this.end();
          void this.client?.close();
        });
      case 'disconnect':
        return then(() => this.shutdown());
      case 'threads':
        return { threads: [{ id: THREAD, name: this.view?.stop.task ? `task ${this.view.stop.task}` : 'main' }] };
      case 'stackTrace':
      case 'scopes':
      case 'variables':
      case 'evaluate':
      case 'exceptionInfo':
        return this.paused()[command](args);
      default:
        throw new UsageError(`brikc does not support the request "${command}"`);
    }
  }

  private paused(): View {
    if (this.view) return this.view;
    throw new UsageError(
      this.launched && !this.isOver ? 'the program is running: pause it first' : 'no program is running',
    );
  }

  /** Never while the program is being opened. */
  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const before = this.configuring ?? (this.opening ? Promise.resolve() : delay(LAUNCH_MILLISECONDS));
    const result = before.then(() => this.opening?.catch(() => {})).then(work);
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
    const { isDecision } = await client.opened;
    if (request.noDebug) await client.ask('stopOnFaults', { uncaught: false, caught: false });
    else
      for (const each of await this.configuration.applyTo(client)) this.sendEvent(new BreakpointEvent('changed', each));
    this.launched = { client, request, isDecision };
  }

  private startIfReady(): void {
    if (!this.isConfigured || this.launched === undefined || this.hasStarted) return;
    this.hasStarted = true;
    const { stopOnEntry, noDebug } = this.launched.request;
    void this.move(stopOnEntry && !noDebug ? 'step' : 'continue');
  }

  private async move(move: Move): Promise<void> {
    const { client, isDecision, request } = this.launched as NonNullable<Adapter['launched']>;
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
    this.view = new View(client, stop, this.locate);
    const body = {
      reason: REASONS[reason],
      threadId: THREAD,
      allThreadsStopped: true,
      text: detail,
      hitBreakpointIds: this.configuration.idsOf(breakpoint),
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
