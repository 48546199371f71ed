// What passes between a front (the screen, line commands or the adapter) and the engine, which runs in another thread.

export type Move = 'continue' | 'step' | 'next' | 'out' | 'back' | 'reverse-step' | 'reverse-continue';

export interface SourceFile {
  /** As the user would open it. */
  readonly path: string;
  readonly text: string;
}

export interface Place {
  readonly name: string;
  readonly path: string;
  readonly line: number;
}

export interface Stop {
  /** `start`: there is nothing earlier. `fault`: one is raised. `end`: there is nothing later. */
  readonly reason: 'start' | 'step' | 'breakpoint' | 'pause' | 'fault' | 'end';
  /** More for the user to read, such as the fault or the result of a call. */
  readonly detail?: string;
  readonly breakpoint?: number;
  /** With `end`: the exit status that `run` gives. */
  readonly status?: number;
  readonly task: number;
  /** Innermost first. A request names a frame by its index here. */
  readonly frames: readonly Place[];
}

export interface BreakpointRequest {
  /** The entry file, if left out. */
  readonly path?: string;
  /** A line, or the name of a function. */
  readonly at: number | string;
  readonly condition?: string;
}

export interface Breakpoint {
  readonly id: number;
  readonly path: string;
  readonly line: number;
  readonly condition?: string;
}

export interface Faults {
  readonly uncaught: boolean;
  readonly caught: boolean;
}

export interface Shown {
  readonly name: string;
  readonly value: string;
  readonly type: string;
  /** For `children`, until the next move; 0 if it has no parts. */
  readonly reference: number;
  /** The length of an array or a map, whose parts may be asked for a page at a time. */
  readonly length?: number;
}

export interface Scope {
  readonly name: 'Locals' | 'Inputs' | 'Captured' | 'Constants';
  readonly reference: number;
}

/** All but the first three need a run that has stopped. */
export interface Questions {
  addBreakpoint(request: BreakpointRequest): Breakpoint;
  removeBreakpoint(id: number): void;
  stopOnFaults(faults: Faults): void;
  scopes(frame: number): Scope[];
  children(reference: number, start?: number, count?: number): Shown[];
  evaluate(text: string, frame: number): Shown;
  /** Where each task stands that has begun and not returned. */
  tasks(): (Place & { task: number })[];
}

export type Question = keyof Questions;

export type Request =
  | { readonly kind: 'question'; readonly id: number; readonly name: Question; readonly args: unknown[] }
  | { readonly kind: 'move'; readonly id: number; readonly move: Move }
  /** For the program's standard input, which an empty text ends. */
  | { readonly kind: 'input'; readonly text: string }
  | { readonly kind: 'pause' | 'quit' };

export interface Opened {
  /** The entry file first. */
  readonly sources: readonly SourceFile[];
  /** Whether it is a policy on a line of a guard's log. */
  readonly isDecision: boolean;
}

/** `note` is the debugger's own word. */
export type Stream = 'stdout' | 'stderr' | 'note';

/** The id of the answer that says whether the program could be opened. */
export const OPENING = 0;

export type Message =
  | { readonly kind: 'answer'; readonly id: number; readonly result: unknown }
  | { readonly kind: 'refusal'; readonly id: number; readonly message: string; readonly status?: number }
  | { readonly kind: 'output'; readonly stream: Stream; readonly text: string }
  /** The program waits for an `input` request. */
  | { readonly kind: 'reading' };

/** The cells of shared memory: how many requests were sent, and how much output is still on its way. */
export const SENT = 0;
export const UNSHOWN = 1;

export interface WorkerData<Launch> {
  readonly launch: Launch;
  readonly cells: Int32Array;
}
