// Loads BIR that this brikc has compiled itself, without reading again what it has read before (outline.ts).
import { flattened } from '../flattened.js';
import { blueprintOf, blueprintText } from '../interpreter/blueprint.js';
import { routineOf } from '../interpreter/routines.js';
import { nativeNameOf } from '../natives/recognise.js';
import { loadParts } from './load.js';
import { outlineOf } from './outline.js';
import type { Outline, Program } from './program.js';

/** A function's text varies with the names that its program gives, so there is no natural bound. */
const MAX_KNOWN_FUNCTIONS = 5000;

/** The library functions that this process has loaded, by their text. */
const known = new Map<string, Outline>();

/** The declarations, and then each function. The compilers put an empty line before each function, and nowhere else. */
export function partsOf(bir: string): string[] {
  return bir.slice(0, -'\n\nend bir\n'.length).split('\n\n');
}

export function loadCompiled(bir: string): Program {
  const parts = partsOf(bir);
  const texts = parts.slice(1);
  const program = loadParts(
    (at) => parts[at],
    texts.map((text) => known.get(text)),
  );
  for (const fn of program.functions) {
    const outline = fn.outline === undefined && fn.file.startsWith('stdlib/') && outlineOf(fn, nativeNameOf(fn));
    if (!outline) continue;
    if (known.size === MAX_KNOWN_FUNCTIONS) known.clear();
    known.set(flattened(texts[fn.index]), outline);
  }
  return program;
}

/** For `loadParts`, in another process. */
export function outlinesOf({ functions }: Program): (Required<Outline> | null)[] {
  return functions.map((fn) => {
    const outline = outlineOf(fn, nativeNameOf(fn));
    return outline ? { ...outline, bytecode: blueprintText(blueprintOf(routineOf(fn))) } : null;
  });
}
