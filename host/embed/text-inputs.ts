// Reads the values of a circuit's inputs from text, as a person types them.
import { adapt } from '../../vm/adapt.js';
import type { Circuit, Input } from '../../vm/bir/program.js';
import { Fault } from '../../vm/fault.js';
import type { Invoke } from '../../vm/run.js';
import { I64_MAX, I64_MIN, saturate } from '../../vm/values/integer.js';
import { ANY, Kind } from '../../vm/values/kinds.js';
import { toStr } from '../../vm/values/text.js';
import { Float, type Value } from '../../vm/values/value.js';
import { UsageError } from '../errors.js';
import { parseJson } from './json.js';

/** For `runCircuit`. Throws `UsageError` for an input that is missing or does not fit its type. */
export function inputValues(circuit: Circuit, texts: ReadonlyMap<string, string>, invoke: Invoke): Value[] {
  const missing = circuit.inputs.filter(({ name }) => !texts.has(name));
  if (missing.length > 0) {
    const settings = missing.map(({ name, type }) => `--input ${name}=<${type.kind === ANY ? 'string' : type.text}>`);
    throw new UsageError(`the circuit needs ${settings.join(' ')}`);
  }
  return circuit.inputs.map((input) => {
    try {
      return adapt(
        parse(input, texts.get(input.name) as string),
        input.type,
        `the input ${input.name}`,
        circuit.fn.program,
        invoke,
      );
    } catch (thrown) {
      if (!(thrown instanceof Fault)) throw thrown;
      if (thrown.code === 'F_THROW')
        throw new UsageError(`the input ${input.name} must be ${input.type.text}, written as JSON: ${thrown.message}`);
      throw thrown.code === 'F_TYPE' ? new UsageError(thrown.message) : thrown;
    }
  });
}

function parse({ name, type }: Input, text: string): Value {
  const word = text.trim();
  const wrong = (example: string): UsageError =>
    new UsageError(
      `the input ${name} must be ${type.text}, such as ${example}, got ${JSON.stringify(text.slice(0, 60))}`,
    );
  switch (type.kind) {
    case ANY:
    case Kind.string:
      return toStr(text);
    case Kind.i64: {
      const n = /^[+-]?\d{1,30}$/.test(word) ? BigInt(word) : undefined;
      if (n === undefined || n < I64_MIN || n > I64_MAX) throw wrong('42');
      return saturate(n);
    }
    case Kind.f64:
      if (!/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(word) || !Number.isFinite(Number(word))) throw wrong('1.5');
      return new Float(Number(word));
    case Kind.bool:
      if (word !== 'true' && word !== 'false') throw wrong('true or false');
      return word === 'true';
    default:
      return type.kind === Kind.enum && /^\w+$/.test(word) ? toStr(word) : parseJson(text);
  }
}
