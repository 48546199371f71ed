// What passes between the terminal's thread and the one that runs the session.
import type { Limits } from '../../vm/limits.js';
import type { Completion } from './complete.js';
import type { Reply } from './reply.js';

export interface Settings {
  allowProcess: boolean;
  limits: Limits;
  color: boolean;
}

/** A running entry receives no messages, so these two are cells of shared memory. */
export const INTERRUPTED = 0;
export const UNSHOWN = 1;

export interface WorkerData extends Settings {
  cells: Int32Array;
}

export type Request = { kind: 'submit'; text: string; columns: number } | { kind: 'complete'; text: string };

export type Response = { kind: 'output'; text: string } | { kind: 'answer'; answer: Reply | Completion };
