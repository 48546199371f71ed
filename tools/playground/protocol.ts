// What the page gets from the place that serves it.
import type { Status } from '../../verify/report.js';
import type { Sketch } from './sketch.js';

export interface Example {
  title: string;
  sketch: Sketch;
  /** Actions to try on a policy, by their labels. */
  actions: Record<string, string>;
}

/** `site.json`. */
export interface Site {
  version: string;
  /** Whether `POST prove` is there. */
  proves: boolean;
  examples: Example[];
}

/** `selfhost.json`, which is fetched only for a bootstrap. */
export interface SelfHost {
  /** By path, from `selfhost/`. */
  files: Record<string, string>;
  recorded: string | null;
}

export interface Finding {
  status: Status | 'error' | 'assumed';
  /** The function that it is about; empty for an error of the compiler. */
  owner: string;
  line: number;
  text: string;
  details: string[];
}

/** The answer to `POST prove`. */
export type Proofs =
  { status: Status | 'error'; counts: Record<Status, number>; findings: Finding[] } | { problem: string };
