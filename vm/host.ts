// What the VM needs from whoever runs it: the outside world, algorithms such as hashes, and gauges of time and memory.
// The implementations are in host/.
import type { Fault } from './fault.js';
import type { Value } from './values/value.js';

/** 0 read, 1 create and write, 2 both, 3 append. */
export type OpenMode = 0 | 1 | 2 | 3;

/**
 * Everything that a circuit can learn from the world or do to it. A method reports failure by throwing a `Fault`
 * (`F_IO` or `F_DENIED`). Arguments and results are plain data, so a host can be wrapped, logged and replayed.
 */
export interface World {
  args(): readonly string[];
  /** The empty string if unset. */
  env(name: string): string;
  /** The next piece of standard input, empty at its end. */
  readInput(): Uint8Array;
  /** May throw `Exit` when nobody is reading. */
  writeOutput(stream: 1 | 2, bytes: Uint8Array): void;

  /** Reads no more than needed to show that the file is longer than `maxBytes`. */
  readFile(path: string, maxBytes: number): Uint8Array;
  writeFile(path: string, bytes: Uint8Array): void;
  /** -1 if there is no such file. */
  fileSize(path: string): number;
  /** A handle for the methods below, or -1. */
  open(path: string, mode: OpenMode): number;
  read(handle: number, count: number): Uint8Array;
  write(handle: number, bytes: Uint8Array): void;
  seek(handle: number, offset: number, whence: 0 | 1 | 2): number;
  sync(handle: number): void;
  close(handle: number): void;

  randomBytes(count: number): Uint8Array;

  /** What the command prints. It is stopped with `F_LIMIT` after `milliseconds` or `maxBytes`. */
  exec(command: string, milliseconds: number, maxBytes: number): Uint8Array;
  kill(pid: number, signal: number): void;
  /** Whether the signal was ignored already. */
  ignoreSignal(signal: number): boolean;
}

/** Pure functions that the platform has, and that are not ours to write. */
export interface Algorithms {
  sha256(data: Uint8Array): Uint8Array;
  hmacSha256(key: Uint8Array, data: Uint8Array): Uint8Array;
  /** AES-256-GCM: the ciphertext, then its tag. */
  encrypt(key: Uint8Array, nonce: Uint8Array, data: Uint8Array): Uint8Array;
  /** Undefined if the tag is wrong. */
  decrypt(key: Uint8Array, nonce: Uint8Array, sealed: Uint8Array): Uint8Array | undefined;
  /** Ed25519. */
  sign(seed: Uint8Array, data: Uint8Array): Uint8Array;
  verify(publicKey: Uint8Array, data: Uint8Array, signature: Uint8Array): boolean;
  /** A search in linear time, or undefined if the pattern is invalid. */
  search(pattern: string, text: string): boolean | undefined;
}

/** What the limits are measured with. A circuit never sees these figures. */
export interface Gauges {
  /** Milliseconds since any fixed moment. */
  now(): number;
  /** Bytes of heap in use, after a garbage collection if `exact`; undefined where the platform does not tell. */
  memoryInUse(exact: boolean): number | undefined;
  /** Bytes of lasting values that the heap can hold before the platform would end the process. */
  memoryCapacity(): number;
  /** Asked now and then; true stops the run with `F_LIMIT`. */
  cancelled?(): boolean;
}

export interface Request {
  /** Counts from 1 in each run. */
  readonly id: number;
  /** A host function; the service of a monomer; or a pause, which only lets the answers that are due come in. */
  readonly kind: 'function' | 'service' | 'pause';
  readonly name: string;
  readonly args: readonly Value[];
}

export type Reply = { readonly id: number } & ({ readonly value: Value } | { readonly fault: Fault });

/** Answers the requests that one run waits for (vm/waiting/). Its methods are called within that run. */
export interface Responder {
  /** Starts the work. If it throws a `Fault`, the request was not made. */
  ask(request: Request): void;
  /** The answer to any one open request. Undefined suspends the run, and is for those started by `startCircuit`. */
  next(): Reply | undefined;
  /** Closes what a service has opened under that handle. */
  release?(handle: number): void;
}

export interface Host {
  /** Without one, host functions and the monomers that wait are `F_DENIED`. */
  readonly responder?: Responder;
  readonly world: World;
  readonly algorithms: Algorithms;
  readonly gauges: Gauges;
  /** Whether someone watches standard output, so that it should not wait in a buffer. */
  readonly interactive: boolean;
}
