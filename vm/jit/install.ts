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

/** Gives the program's functions their generated entries. */
export function install(program: Program, open: boolean): void {
  const state = installed.get(program);
  if (state === true || state === open) return;
  new Function('runtime', 'program', translate(program, open))(RUNTIME, program);
  installed.set(program, open);
}
