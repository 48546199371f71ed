// The JIT's translator: a whole BIR program as JavaScript.
import { mayWait } from '../analysis/waits.js';
import type { BirFunction, Program } from '../bir/program.js';
import type { LoopLayout } from '../interpreter/bytecode.js';
import { isTranslatable, MAX_ARGUMENTS } from './bounds.js';
import { descent, entryOf, type Facts, range } from './calls.js';
import { Constants } from './constants.js';
import { InliningTranslator } from './inline.js';
import { Kinds } from './kinds.js';
import { LoopTranslator } from './loop.js';
import { Ownership } from './ownership.js';
import { RUNTIME } from './runtime.js';
import { Widths } from './wide.js';

/** The meter's own `spend` would look `meter` up in its module each time; here V8 knows it for a constant. */
const PRELUDE = `"use strict";
const { ${Object.keys(RUNTIME).join(', ')} } = runtime;
const spend = (steps) => { if ((meter.fuel -= steps) < 0) refuel(); };
`;

/** If `open`, exports and validators may be called with any values. */
export function factsOf(program: Program, open: boolean): Facts {
  const kinds = new Kinds(program, open);
  return {
    kinds,
    ownership: new Ownership(program, kinds),
    widths: new Widths(program, kinds),
    constants: new Constants(),
  };
}

/** Whether generated code has a function for it, which may only pass the call on to the interpreter. */
function isCallable(fn: BirFunction): boolean {
  return !mayWait(fn) && (isTranslatable(fn) || (fn.captures === 0 && fn.params <= MAX_ARGUMENTS));
}

/**
 * The body of a function of `(runtime, program)`, which gives entries to the shapes of the functions that it
 * translates. It returns what a loop that is translated later needs.
 */
export function translate(program: Program, open: boolean, facts = factsOf(program, open)): string {
  const callable = program.functions.filter(isCallable);
  let code = '';
  for (const fn of callable) {
    if (isTranslatable(fn)) code += new InliningTranslator(fn, facts).translate() + entryOf(fn, facts);
    else
      code += `function f${fn.index}(${['d', ...range(fn.params).map((index) => `r${index}`)].join(', ')}) { ${descent(fn, 'd + 1', facts)} }\n`;
  }
  const shared = `return { ${['wasGiven: () => given', ...callable.map(({ index }) => `f${index}`)].join(', ')} };\n`;
  return `${PRELUDE}var given = 0;\n${facts.constants.declarations()}${code}${shared}`;
}

/** The body of a function of `(runtime, program, shared)` that gives a `LoopEntry`. `shared` is from `translate`. */
export function translateLoopAlone(fn: BirFunction, site: LoopLayout, whole: Facts): string {
  const facts = { ...whole, constants: new Constants() };
  const translator = new LoopTranslator(fn, site, facts);
  const code = translator.translate();
  const callees = [...new Set([...fn.references, ...translator.reached])]
    .filter(isCallable)
    .map(({ index }) => `f${index}`);
  return `${PRELUDE}const { ${['wasGiven', ...callees].join(', ')} } = shared;\n${facts.constants.declarations()}return (${code});`;
}
