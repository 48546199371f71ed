// The JIT's translator: a whole BIR program as JavaScript.
import type { Program } from '../bir/program.js';
import { isTranslatable, MAX_ARGUMENTS } from './bounds.js';
import { descent, entryOf, type Facts, range } from './calls.js';
import { Constants } from './constants.js';
import { translateFunction } from './function.js';
import { Kinds } from './kinds.js';
import { Ownership } from './ownership.js';
import { RUNTIME } from './runtime.js';

/** The meter's own `spend` would look `meter` up in its module each time; here V8 knows it for a constant. */
const PRELUDE = 'var given = false;\nfunction spend(steps) { if ((meter.fuel -= steps) < 0) refuel(); }\n';

/**
 * The body of a function of `(runtime, program)`, which gives an `entry` to the shape of the circuit and of each
 * function value. If `open`, exports and validators get one too, and may be called with any values.
 */
export function translate(program: Program, open: boolean): string {
  const kinds = new Kinds(program, open);
  const facts: Facts = { kinds, ownership: new Ownership(program, kinds), constants: new Constants() };
  let code = '';
  for (const fn of program.functions) {
    if (isTranslatable(fn)) {
      code += translateFunction(fn, facts);
      if (kinds.entries.has(fn)) code += entryOf(fn, facts);
    } else if (fn.captures === 0 && fn.params <= MAX_ARGUMENTS) {
      code += `function f${fn.index}(${['d', ...range(fn.params).map((index) => `r${index}`)].join(', ')}) { ${descent(fn, 'd + 1', facts)} }\n`;
    }
  }
  return `"use strict";\nconst { ${Object.keys(RUNTIME).join(', ')} } = runtime;\n${PRELUDE}${facts.constants.declarations()}${code}`;
}
