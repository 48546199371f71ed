// How much source the compiler takes on, so that it fits in a heap of 256 MB. The self-hosted compiler counts alike
// (selfhost/syntax/budget.pcd), and docs/check.md states the figures.
import { type Diagnostic, diagnostic } from '../diagnostics/diagnostic.js';
import type { Source } from './source.js';

/** For all of a program's own files together. Each token and each comment counts 1. */
export const MAX_SIZE = 400_000;

/** What each declaration and each closure adds, for the tables that every stage keeps about it. */
export const ROUTINE_SIZE = 8;

export const MAX_LINES = 1_000_000;

/** BIR repeats a name wherever it is implied, as in a type with its aliases written out. */
export const MAX_NAME_LENGTH = 1024;

/** More are of use to nobody, and each takes memory. */
export const MAX_DIAGNOSTICS = 1000;

export function tooLarge(source: Source, message: string, start = 0): Diagnostic {
  const help = 'keep data in a file that the program reads, or in one string that it parses';
  return diagnostic('E_TOO_LARGE', source, { start, end: start }, message, { help });
}

export function overBudget(source: Source): Diagnostic {
  return tooLarge(source, `the program is too large: its size is over ${MAX_SIZE} tokens`);
}

/** A closure may capture a variable for each token of its body, so those count again. */
export function closureSize(tokensInBody: number): number {
  return 2 * ROUTINE_SIZE + tokensInBody;
}

/** Counts without building anything. */
export function hasTooManyLines(text: string): boolean {
  if (text.length < MAX_LINES) return false;
  const lineEnd = /\r\n?|\n/g;
  let lines = 1;
  while (lines <= MAX_LINES && lineEnd.test(text)) lines++;
  return lines > MAX_LINES;
}
