// `parse_int`: some integer for each string that it takes, which a counterexample spells in digits.
import { textIn, wholeIn } from '../operations/operation.js';
import { attach, FALSE, implies, ite, same, ZERO } from '../smt/term.js';
import { type Case, choose, just, type Sym } from '../values/symbolic.js';
import { type LibraryCall, type LibrarySummary, type Opaque, opaque } from './summary.js';

function ofText(call: LibraryCall, text: Sym): Opaque {
  const { result, raises } = opaque(call, [text]);
  attach([raises], implies(same(textIn(text).length, ZERO), raises));
  call.universe.common.spellings.push({
    text: textIn(text),
    spell: ({ model }) => {
      const digits = String(model.integer(wholeIn(result)));
      return model.asked(raises) === 0n ? [digits, `+${digits}`, ` ${digits}`, digits.replace(/\d/, '0$&')] : [];
    },
  });
  return { result, raises };
}

export const parseInt: LibrarySummary = (call, [value]) => {
  const ofCase = (is: Case): Opaque => {
    if (is.kind === 'i64') return { result: just(is), raises: FALSE };
    return is.kind === 'string'
      ? call.universe.onceForAll('parse_int', [just(is)], () => ofText(call, just(is)))
      : opaque(call, [just(is)]);
  };
  const all = value.options.map(({ when, is }) => ({ when, ...ofCase(is) }));
  if (all.length === 0) return opaque(call, [value]);
  return all.reduceRight((rest, { when, result, raises }) => ({
    when,
    result: choose(when, result, rest.result),
    raises: ite(when, raises, rest.raises),
  }));
};
