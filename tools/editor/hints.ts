// The inferred types that an editor shows in the text, where an annotation could stand and none does.
import { ANY } from '../../vm/values/kinds.js';
import { briefType } from '../../compiler/check/types/print.js';
import { kindsOf, NEVER, type Type } from '../../compiler/check/types/type.js';
import type { Analysis } from '../../compiler/options.js';
import { tokenize } from '../../compiler/syntax/lexer.js';
import type { Span } from '../../compiler/syntax/source.js';
import { Names } from './names.js';
import { covers } from './symbols.js';
import { namesItsType, withEveryCaller } from './types.js';

export interface Hint {
  offset: number;
  /** `: i64` or `-> i64`. */
  label: string;
}

const MAX_LENGTH = 60;

/** In text order. There are none while an error keeps the checker from running. */
export function typeHints(given: Analysis, within: Span): Hint[] {
  const analysis = withEveryCaller(given);
  const inference = analysis.checked?.inference;
  if (!inference) return [];
  const { module, types, untyped } = new Names(analysis);
  const hints: Hint[] = [];
  const add = (offset: number, mark: string, type: Type | undefined): void => {
    if (!covers(within, offset) || !type || type === NEVER || kindsOf(type) === ANY) return;
    const text = types.show(type);
    if (mark !== '->' || text !== '()')
      hints.push({ offset, label: `${mark} ${text.length > MAX_LENGTH ? briefType(type) : text}` });
  };
  for (const { name, subject } of untyped) {
    const type = inference.typeOf(subject);
    // A parameter's type includes what a later `let` gives it, so a union may say more than is ever passed.
    const isMixed = subject.kind === 'variable' && subject.isRebound && type && types.show(type).includes('|');
    if (!isMixed) add(name.end, ':', type);
  }
  for (const item of module.tree.items) {
    if (item.kind === 'const' && !item.type && !namesItsType(item.value))
      add(item.name.end, ':', inference.typeOf(item));
    if (item.kind !== 'function' || item.returns || item.isExtern) continue;
    const { tokens } = tokenize(module.source, { start: (item.params.at(-1) ?? item.name).end, end: item.body.start });
    const closer = tokens.find(({ kind }) => kind === ')');
    if (closer) add(closer.end, '->', types.resultOf(item));
  }
  return hints.sort((a, b) => a.offset - b.offset);
}
