// Translates a program to JavaScript and loads the result, where the platform allows code to be generated.
import type { Program } from '../bir/program.js';
import { RUNTIME } from './runtime.js';
import { translate } from './translate.js';

/** Whether each translated program was translated as open, which serves every use. */
const installed = new WeakMap<Program, boolean>();

let permitted: boolean | undefined;

/** False under a content security policy, or `--disallow-code-generation-from-strings`. */
export function canGenerateCode(): boolean {
  try {
    permitted ??= new Function('return true')() === true;
  } catch {
    permitted = false;
  }
  return permitted;
}

let loads = 0;

/**
 * V8 keeps generated code, long after its last use, once it has seen the same hash twice, and the hash of a long text
 * is only its length. The hash for a direct `eval` also covers the code around it, which here is short and never repeats.
 */
function load(code: string, program: Program): void {
  const evaluate = new Function('code', `"use strict"; return eval(code); // ${++loads}`);
  // Names at the top level of an `eval` are slow on Bun.
  (evaluate(`(function (runtime, program) {${code}\n})`) as (...args: unknown[]) => void)(RUNTIME, program);
}

/** Gives the program's functions their generated entries. */
export function install(program: Program, open: boolean): void {
  const state = installed.get(program);
  if (state === true || state === open) return;
  load(translate(program, open), program);
  installed.set(program, open);
}
