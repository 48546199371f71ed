// The forms of a function's inputs.
import type { Unit } from './subject.js';
import { type Form, formOfType } from './values/form.js';

/** From the gate's `check` of each parameter. An `f64` that is given as an i64 is converted there, so it adds nothing. */
export function inputForms({ fn, gate }: Unit): Form[] {
  return Array.from({ length: fn.params }, (_, register) => {
    const check = gate.body.find(
      (each) => each.op === 'check' && each.target === register && /^parameter /.test(each.what),
    );
    return formOfType(check?.op === 'check' ? check.type : undefined, fn.program);
  });
}
