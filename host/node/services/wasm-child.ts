// Calls one function of a WebAssembly module, in a process of its own.
import { Fault } from '../../../vm/fault.js';
import { checkArity, floatArgument, integerArgument, serve, wrappedFloat } from './helper-child.js';

export interface WasmRequest {
  readonly path: string;
  readonly bytes: Uint8Array;
  readonly name: string;
  readonly args: readonly unknown[];
}

interface Engine {
  Module: { new (bytes: Uint8Array): object; imports(module: object): unknown[] };
  Instance: new (module: object) => { exports: Record<string, unknown> };
}

const { Module, Instance } = (globalThis as unknown as { WebAssembly: Engine }).WebAssembly;

const [TYPE_SECTION, FUNCTION_SECTION] = [1, 3];
const [FUNCTION, I32, I64, F32, F64] = [0x60, 0x7f, 0x7e, 0x7d, 0x7c];
const HEADER_BYTES = 8;

/** The types of the parameters and results of a function of a valid module. JavaScript's API does not tell them. */
function signatureOf(bytes: Uint8Array, index: number): number[][] {
  let at = HEADER_BYTES;
  function number(): number {
    for (let value = 0, scale = 1; ; scale *= 128) {
      value += (bytes[at] & 0x7f) * scale;
      if (bytes[at++] < 0x80) return value;
    }
  }
  const vector = <T>(item: () => T): T[] => Array.from({ length: number() }, item);
  function code(least: number, most: number): number {
    if (bytes[at] < least || bytes[at] > most) throw new Error('it has types that are not numbers or functions');
    return bytes[at++];
  }
  const valueTypes = (): number[] => vector(() => code(0x6f, I32));
  let types: number[][][] = [];
  for (;;) {
    const [section, size] = [number(), number()];
    const end = at + size;
    if (section === FUNCTION_SECTION) return types[vector(number)[index]];
    if (section === TYPE_SECTION) types = vector(() => (code(FUNCTION, FUNCTION), [valueTypes(), valueTypes()]));
    at = end;
  }
}

function argumentOf(type: number, value: unknown, index: number): number | bigint {
  if (type === I64) return integerArgument(value, -(2n ** 63n), 2n ** 63n - 1n, index);
  return type === I32
    ? Number(integerArgument(value, -(2n ** 31n), 2n ** 32n - 1n, index))
    : floatArgument(value, index);
}

function call({ bytes, name, args }: WasmRequest): unknown {
  const module = new Module(bytes);
  if (Module.imports(module).length > 0) throw new Error('it has imports');
  const fn = new Instance(module).exports[name];
  if (typeof fn !== 'function') throw new Error(`it exports no function "${name}"`);
  // An exported function is named by its index.
  const [parameters, results] = signatureOf(bytes, Number(fn.name));
  if ([...parameters, ...results].some((type) => type < F64))
    throw new Error(`${name} takes or gives what is no number`);
  checkArity(name, parameters.length, args.length);
  const given = [fn(...parameters.map((type, index) => argumentOf(type, args[index], index)))].flat();
  const values = results.map((type, index) =>
    type === F32 || type === F64 ? wrappedFloat(given[index]) : given[index],
  );
  return values.length > 1 ? values : (values[0] ?? null);
}

serve((request: WasmRequest) => {
  try {
    return call(request);
  } catch (error) {
    const reason =
      error instanceof Error ? error.message.replace(/^WebAssembly\.\w+\(\): /, '') : 'it threw an exception';
    const isLimit = /out of memory|initial memory size .* larger than/i.test(reason);
    throw new Fault(isLimit ? 'F_LIMIT' : 'F_IO', `cannot run "${request.path}": ${reason}`);
  }
});
