// The Extended monomers, MC_64 to MC_79.
import { Float, type Numeric } from '../values/value.js';
import { define, type Definition } from './operation.js';
import { toDouble } from './operators.js';

function unary(label: string, doc: string, run: (x: number) => number): Definition {
  return {
    usage: `${label}(x)`,
    types: 'number -> f64',
    doc,
    neverFaults: true,
    run: (x: Numeric) => new Float(run(toDouble(x))),
  };
}

function binary(label: string, doc: string, run: (a: number, b: number) => number): Definition {
  return {
    usage: `${label}(a, b)`,
    types: 'number, number -> f64',
    doc,
    neverFaults: true,
    run: (a: Numeric, b: Numeric) => new Float(run(toDouble(a), toDouble(b))),
  };
}

/** IEEE 754 gives 1 in two cases where JavaScript gives NaN. */
function power(base: number, exponent: number): number {
  return base === 1 || (base === -1 && Math.abs(exponent) === Infinity) ? 1 : base ** exponent;
}

export const FLOAT_MONOMERS = define('monomer', [
  binary('MC_64.FADD', 'The sum.', (a, b) => a + b),
  binary('MC_65.FSUB', 'The difference.', (a, b) => a - b),
  binary('MC_66.FMUL', 'The product.', (a, b) => a * b),
  binary('MC_67.FDIV', 'The quotient; infinite or NaN for a zero divisor.', (a, b) => a / b),
  unary('MC_68.FABS', 'The magnitude.', Math.abs),
  unary('MC_69.FNEG', 'The negation.', (x) => -x),
  unary('MC_70.FSQRT', 'The square root.', Math.sqrt),
  binary('MC_71.FMOD', 'The remainder, with the sign of `a`.', (a, b) => a % b),
  unary('MC_72.SIN', 'The sine, of radians.', Math.sin),
  unary('MC_73.COS', 'The cosine, of radians.', Math.cos),
  unary('MC_74.TAN', 'The tangent, of radians.', Math.tan),
  unary('MC_75.EXP', 'e to the power of `x`.', Math.exp),
  unary('MC_76.LN', 'The natural logarithm.', Math.log),
  unary('MC_77.LOG2', 'The logarithm to base 2.', Math.log2),
  binary('MC_78.POW', '`a` to the power of `b`.', power),
  unary('MC_79.CEIL', 'The least whole f64 that is not below `x`.', Math.ceil),
]);
