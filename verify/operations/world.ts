// Operations whose results the verifier does not predict. Of each it knows only which faults it can raise.
import { MONOMER_FAMILIES } from '../../vm/operations/table.js';
import { and, atMost, below, ONE, minus, someBool, ZERO } from '../smt/term.js';
import { arrayOf, I64, STRING } from '../values/form.js';
import type { Sym } from '../values/symbolic.js';
import { nonNegative } from './arithmetic.js';
import { type Application, type OperationModel, type OperationModels, wholeIn } from './operation.js';

export const neverFaults: OperationModel = (it) => it.unmodelled();

function mayFailOutside(it: Application, result: Sym = it.unmodelled()): Sym {
  it.mishap('other', someBool());
  return result;
}

const random: OperationModel = (it, operand) => {
  const [bound, result] = [wholeIn(operand), it.unmodelled()];
  nonNegative(it, minus(bound, ONE));
  it.assume(and(atMost(ZERO, wholeIn(result)), below(wholeIn(result), bound)));
  return result;
};

function each(names: readonly string[], model: OperationModel): OperationModels {
  return Object.fromEntries(names.map((name) => [name, model]));
}

const namesIn = (...families: string[]): string[] =>
  families.flatMap((family) => MONOMER_FAMILIES[family].map(({ name }) => name));

export const WORLD: OperationModels = {
  ...each(
    [...namesIn('descriptors', 'system'), 'MC_23.FENCE', 'MC_32.READ_BYTE', 'MC_51.DECRYPT', 'MC_54.SIGN', '_at_eof'],
    (it) => mayFailOutside(it),
  ),
  _args: (it) => it.universe.once('arguments', [], () => it.universe.unknown(arrayOf(STRING))),
  // Standard output is assumed to take what is written to it.
  'MC_31.YIELD': (_, value) => value,
  'MC_58.WRITE': neverFaults,
  'MC_32.READ': (it, _, count) => {
    nonNegative(it, wholeIn(count));
    return mayFailOutside(it, it.universe.unknown(arrayOf(I64), 'MC_32.READ'));
  },
  'MC_33.WRITE': (it, _, _data, count) => {
    nonNegative(it, wholeIn(count));
    return mayFailOutside(it);
  },
  'MC_53.RAND': random,
};
