// The types of the embedding API. index.ts is its entry, and the rest of this folder implements these types with the
// compiler and the VM.
import type { FaultCode, Frame } from '../../vm/fault.js';
import type { Limits } from '../../vm/limits.js';
import type { DiagnosticJson } from '../../compiler/diagnostics/diagnostic.js';

export type { Limits };
export type Diagnostic = DiagnosticJson;

/** A PCD value in JavaScript. An i64 is a `bigint` only where a number cannot hold it. */
export type Data =
  null | boolean | number | bigint | string | Data[] | { [key: string]: Data } | Map<string | number | bigint, Data>;

export interface CompileOptions {
  /** The name of the source in diagnostics and faults, and where its imports start from. */
  readonly path?: string;
  /** The sources that it may import, by path. */
  readonly files?: Readonly<Record<string, string | Uint8Array>>;
  /** Turns type and closure errors into warnings. */
  readonly allowOpen?: boolean;
}

/** With a program, the diagnostics are warnings. */
export type CompileResult =
  | { readonly ok: true; readonly program: Program; readonly diagnostics: Diagnostic[] }
  | { readonly ok: false; readonly diagnostics: Diagnostic[] };

/** What a run may reach. Anything else ends it with `F_DENIED`. */
export interface Permissions {
  /** Folders, with all that is under them, or single files. They must exist. */
  readonly read?: readonly string[];
  readonly write?: readonly string[];
  /** Names of environment variables. */
  readonly env?: readonly string[];
  /** Commands and signals. A command is not confined, so this grants everything. */
  readonly process?: boolean;
  /** Hosts, as `example.com` for all its ports or `example.com:443` for one. */
  readonly net?: readonly string[];
}

/** Rows of pixels from the top, each as red, green, blue and alpha, as in a canvas's `ImageData`. */
export interface Image {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8ClampedArray;
}

/** By name. Each gets its arguments as `Data`. What it throws is `F_IO` in the program. */
export type HostFunctions = Readonly<Record<string, (...args: never[]) => unknown>>;

export interface RunOptions {
  /** What answers the program's `extern fn`s. */
  readonly host?: HostFunctions;
  readonly args?: readonly string[];
  readonly stdin?: string | Uint8Array;
  /** A limit that is left out has its default. `Infinity` lifts one. */
  readonly limits?: Partial<Limits>;
  readonly allow?: Permissions;
  /** Gets a copy of the frame at each `MC_93.FB_FLIP`. What it throws is `F_IO` in the program. */
  readonly onFrame?: (frame: Image) => void;
  /** By default a program starts on the interpreter, and moves to the JIT once it has done enough work. */
  readonly engine?: 'interp' | 'jit';
}

/** Host functions may answer with promises. */
export interface AsyncOptions extends RunOptions {
  /** Ends a run that waits, with `F_LIMIT`. */
  readonly signal?: AbortSignal;
}

export interface Fault {
  readonly code: FaultCode;
  readonly message: string;
  /** The innermost place outside the standard library. */
  readonly file: string;
  readonly line: number;
  /** Innermost first. */
  readonly stack: readonly Frame[];
}

export type RunResult = { readonly stdout: string; readonly stderr: string; readonly steps: number } & (
  | { readonly kind: 'value'; readonly value: Data }
  /** The program ended with an exit status instead of a value. */
  | { readonly kind: 'exit'; readonly status: number }
  | { readonly kind: 'fault'; readonly fault: Fault }
);

/** A run that waits for the answer to a call of a host function. It takes one `resume` or `fail`. */
export interface HostCall {
  readonly kind: 'call';
  readonly name: string;
  readonly args: Data[];
  resume(answer?: unknown): Step;
  /** The call is `F_IO`, with this message or that of this error. */
  fail(error: unknown): Step;
  /** For `restore`. Throws if the run has a file open. */
  save(): Uint8Array;
}

export type Step = RunResult | HostCall;

export interface Extern {
  readonly name: string;
  readonly params: readonly { readonly name: string; readonly type: string }[];
  readonly result: string;
}

/** Whatever a program does, and whatever values it is given, ends in a result. Only wrong options throw. */
export interface Program {
  /** For `load`. */
  readonly bir: string;
  /** The circuit's inputs and their types; null if there is no circuit. */
  readonly inputs: readonly { readonly name: string; readonly type: string }[] | null;
  /** The names that `call` takes. */
  readonly functions: readonly string[];
  /** The host functions that it declares. */
  readonly externs: readonly Extern[];
  /** Runs the circuit. */
  run(inputs?: Readonly<Record<string, unknown>>, options?: RunOptions): RunResult;
  /** Calls a function of the program's own file whose name does not start with `_`. */
  call(name: string, args?: readonly unknown[], options?: RunOptions): RunResult;
  runAsync(inputs?: Readonly<Record<string, unknown>>, options?: AsyncOptions): Promise<RunResult>;
  callAsync(name: string, args?: readonly unknown[], options?: AsyncOptions): Promise<RunResult>;
  /** Runs the circuit up to its first call of a host function that `options.host` lacks. */
  start(inputs?: Readonly<Record<string, unknown>>, options?: RunOptions): Step;
  /** The call at which a run of this program was saved. Anything else gives a fault. */
  restore(saved: Uint8Array | string, options?: Omit<RunOptions, 'args' | 'stdin'>): Step;
}

export interface GuardOptions extends Pick<RunOptions, 'limits' | 'allow'> {
  /** The circuit's inputs, the same for every action. `action`, `now` and `history` are filled in if left out. */
  readonly inputs?: Readonly<Record<string, unknown>>;
  /** The time that `history` covers. By default a day. */
  readonly historySeconds?: number;
}

export interface Decision {
  readonly decision: 'allow' | 'ask' | 'block';
  readonly reason: string;
  /** The place of the `OUTPUT` or the fault that decided, if there is one. */
  readonly file?: string;
  readonly line?: number;
}

export interface Guard {
  /** `action` is JSON text, or data that JSON can hold. Whatever goes wrong with it or the policy is a block. */
  decide(action: string | object, options?: { readonly now?: number }): Decision;
}
