// Gen0, from text to BIR: load (syntax and imports), resolve (names), check (types and closure), emit.
//
// The first error, which the self-hosted compiler must find too, is the first of the first stage that has any:
//   1. Files in the order in which they are opened, depth first. In a file: its encoding, then the lexer's errors,
//      then the parser's, each as found; then each of its imports in turn.
//   2. Names: modules in the order in which they finish loading, so the entry file is last, and by position in each.
//   3. Functions at the boundary; then constants, and then contracts, that reach what they may not. Each
//      in the same order.
//   4. Closure errors and the type errors that show within one function (docs/check.md), in the same order.
// Type errors that need inference across functions come after all of these, and are Gen0's alone.
import { check } from './check/check.js';
import { isError } from './diagnostics/diagnostic.js';
import { emitProgram } from './emit/emit.js';
import { withinBirLimit } from './emit/limit.js';
import { type Loaded, loadProgram } from './modules/load.js';
import type { Analysis, Compilation, CompileOptions, SourceInput } from './options.js';
import { resolveProgram } from './resolve/resolve.js';
import { dropUnfinishedLibrary, fillingLibrary } from './shared-library.js';
import { MAX_DIAGNOSTICS } from './syntax/budget.js';

/** Every stage but the last. */
export function analyze(file: SourceInput, options: CompileOptions = {}): Analysis {
  dropUnfinishedLibrary();
  const loaded = loadProgram(file, options.read);
  const analysis = fillingLibrary(() => runStages(loaded, options));
  const { diagnostics } = analysis;
  if (diagnostics.length <= MAX_DIAGNOSTICS) return analysis;
  const errorsFirst = [...diagnostics.filter(isError), ...diagnostics.filter((found) => !isError(found))];
  return { ...analysis, diagnostics: errorsFirst.slice(0, MAX_DIAGNOSTICS) };
}

function runStages({ program, diagnostics }: Loaded, options: CompileOptions): Analysis {
  // An editor wants the names of a broken file too, but errors about them would only be echoes.
  const ofNames = resolveProgram(program, options.extraInputs);
  if (diagnostics.length > 0) return { program, diagnostics, checked: null };
  if (ofNames.some(isError)) return { program, diagnostics: ofNames, checked: null };
  const checked = check(program, options);
  const further = options.checkFurther?.(program) ?? [];
  return { program, diagnostics: [...further, ...checked.diagnostics, ...ofNames], checked };
}

export function compile(file: SourceInput, options: CompileOptions = {}): Compilation {
  const analysis = analyze(file, options);
  const { program, diagnostics } = analysis;
  if (diagnostics.some(isError)) return { ...analysis, bir: null };
  const bir = fillingLibrary(() => withinBirLimit(program, () => emitProgram(program, options)));
  return typeof bir === 'string'
    ? { ...analysis, bir }
    : { ...analysis, diagnostics: [bir, ...diagnostics], bir: null };
}
