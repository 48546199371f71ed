// Translates a program to JavaScript and loads the result, where the platform allows code to be generated.
import { mayWaitIn } from '../analysis/waits.js';
import type { BirFunction, Program } from '../bir/program.js';
import { layoutOf } from '../interpreter/assemble.js';
import { type LoopEntry, LoopSite } from '../interpreter/bytecode.js';
import { isTranslatable } from './bounds.js';
import type { Facts } from './calls.js';
import { RUNTIME } from './runtime.js';
import { factsOf, translate, translateLoopAlone } from './translate.js';

/** What translating a loop needs of its program's translation. */
const installed = new WeakMap<Program, { readonly facts: Facts; readonly shared: unknown }>();

let isForbidden = false;

/**
 * False under a content security policy, or `--disallow-code-generation-from-strings`. Only a refusal is remembered:
 * Cloudflare Workers allow it while they start, and forbid it afterwards.
 */
export function canGenerateCode(): boolean {
  try {
    return !isForbidden && new Function('return true')() === true;
  } catch {
    isForbidden = true;
    return false;
  }
}

let loads = 0;

/**
 * V8 keeps generated code, long after its last use, once it has seen the same hash twice, and the hash of a long text
 * is only its length. The hash for a direct `eval` also covers the code around it, which here is short and never repeats.
 */
function load(code: string, program: Program, shared?: unknown): unknown {
  const evaluate = new Function('code', `"use strict"; return eval(code); // ${++loads}`);
  // Names at the top level of an `eval` are slow on Bun.
  return (evaluate(`(function (runtime, program, shared) {${code}\n})`) as (...args: unknown[]) => unknown)(
    RUNTIME,
    program,
    shared,
  );
}

export function isInstalled(program: Program, open: boolean): boolean {
  return program.translation === 'open' || (program.translation === 'closed' && !open);
}

/** Gives the program's functions their generated entries. */
export function install(program: Program, open: boolean): void {
  if (isInstalled(program, open)) return;
  const facts = factsOf(program, open);
  const shared = load(translate(program, open, facts), program);
  // Loops that were translated for a closed program assume too much for an open one.
  for (const { shape } of program.functions)
    for (const site of shape.routine?.references ?? []) if (site instanceof LoopSite) site.entry = undefined;
  installed.set(program, { facts, shared });
  program.translation = open ? 'open' : 'closed';
}

/** Null for a loop that must stay with the interpreter. */
export function installLoop(fn: BirFunction, site: LoopSite): LoopEntry | null {
  const { program } = fn;
  const installation = installed.get(program);
  if (installation === undefined || !isTranslatable(fn) || !canGenerateCode()) return null;
  const layout = layoutOf(fn, site);
  if (mayWaitIn(program, layout.loop)) return null;
  const source = translateLoopAlone(fn, layout, installation.facts);
  return load(source, program, installation.shared) as LoopEntry;
}
