// MC_24 to MC_31.
import { descriptors } from '../io/descriptors.js';
import { show } from '../values/show.js';
import { scan } from '../values/text.js';
import type { Int, Value } from '../values/value.js';
import { define } from './operation.js';
import { isTrue } from './operators.js';

function yieldLine(value: Value): Value {
  descriptors().output.writeText(1, `${scan(show(value))}\n`);
  return value;
}

export const CONTROL_MONOMERS = define('monomer', [
  {
    usage: 'MC_24.IF(c, a, b)',
    types: 'int, any, any -> any',
    doc: '`a` if `c` holds, else `b`. Both are evaluated.',
    run: (condition: Int | boolean, a: Value, b: Value) => (isTrue(condition) ? a : b),
  },
  { usage: 'MC_25.CALL(f, x)', types: 'function, any -> any', doc: '`f(x)`.', run: null },
  { usage: 'MC_26.LOOP(n, f)', types: 'i64, function -> array', doc: '`[f(0), …, f(n - 1)]`.', run: null },
  { usage: 'MC_27.RET(v)', types: 'any -> never', doc: '`return v`.', run: null },
  { usage: 'MC_28.JUMP(k)', types: 'i64 -> never', doc: 'Leaves `k` enclosing loops; `k` is a literal.', run: null },
  {
    usage: 'MC_29.HALT(status)',
    types: 'int -> never',
    doc: 'Ends the run with the low 8 bits of `status`, printing nothing.',
    run: null,
  },
  { usage: 'MC_30.NOOP()', types: '-> i64', doc: 'Gives 0.', run: () => 0 },
  {
    usage: 'MC_31.YIELD(v)',
    types: 'any -> any',
    effects: ['stdout'],
    doc: 'Writes `v` and a newline; gives `v`.',
    run: yieldLine,
  },
]);
