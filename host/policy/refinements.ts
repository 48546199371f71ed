// Names the field of an action that breaks a refinement. The compiled check knows only the type and its rule.
import type { Validate } from '../../vm/adapt.js';
import { Fault } from '../../vm/fault.js';
import type { Invoke } from '../../vm/run.js';
import type { Rec } from '../../vm/values/record.js';

const isBroken = (thrown: unknown): thrown is Fault => thrown instanceof Fault && thrown.code === 'F_CONTRACT';

/** The check takes the fields in turn, so the one at fault is the last that it reads. Only a failure pays for this. */
function slotAtFault(check: (value: Rec) => void, made: Rec): number {
  let slot = -1;
  const watched = new Proxy(made, {
    get(target, key): unknown {
      if (typeof key === 'string' && /^f\d+$/.test(key)) slot = Number(key.slice(1));
      return Reflect.get(target, key);
    },
  });
  try {
    check(watched);
  } catch (thrown) {
    if (isBroken(thrown)) return slot;
    throw thrown;
  }
  return -1;
}

export function namingFields(invoke: Invoke): Validate {
  return (validator, made, what) => {
    const check = (value: Rec): void => void invoke(validator, [value]);
    try {
      check(made);
    } catch (thrown) {
      if (!isBroken(thrown)) throw thrown;
      const slot = slotAtFault(check, made);
      const name = made.shape.fieldNames.at(slot);
      const place = slot < 0 ? '' : name === undefined ? `[${slot}]` : `.${name}`;
      const named = new Fault(thrown.code, `${what}${place}: ${thrown.message}`);
      named.stack.push(...thrown.stack);
      throw named;
    }
  };
}
