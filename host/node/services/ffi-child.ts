// Calls C functions through koffi, in a process of its own. The program knows a pointer only by a handle.
import { createRequire } from 'node:module';
import { Fault } from '../../../vm/fault.js';
import { checkArity, floatArgument, integerArgument, serve, wrappedFloat } from './helper-child.js';

/** `fresh` is the handle for a pointer that the request gives. */
export type FfiRequest =
  | { kind: 'load'; path: string }
  | { kind: 'call'; path: string; prototype: string; args: unknown[]; fresh: number }
  | { kind: 'allocate'; size: number; maxBytes: number; fresh: number }
  | { kind: 'free'; pointer: number };

// The package is optional, so the little that is used of it is declared here.
interface CType {
  readonly name: string;
  readonly primitive: string;
}

interface CFunction {
  (...args: unknown[]): unknown;
  readonly info: { name: string; arguments: { type: CType }[]; result: CType };
}

interface CLibrary {
  func(prototype: string): CFunction;
}

const libraries = new Map<string, CLibrary>();
/** A buffer is what `FFI_ALLOC` gave, and anything else what a C function did. */
const pointers = new Map<number, unknown>();
let allocatedBytes = 0;

function koffi(): { load: (path: string) => CLibrary } {
  try {
    return createRequire(import.meta.url)('koffi');
  } catch {
    throw new Error('calling C code needs the optional package koffi: install it with npm install koffi');
  }
}

function libraryAt(path: string): CLibrary {
  const { load } = koffi();
  try {
    const library = libraries.get(path) ?? load(path);
    libraries.set(path, library);
    return library;
  } catch (error) {
    const reason = (error as Error).message.replace('Failed to load shared library: ', '');
    throw new Error(`cannot load "${path}": ${reason}`, { cause: error });
  }
}

function argumentOf({ name, primitive }: CType, value: unknown, index: number): unknown {
  const [, unsigned, bits] = /^(U?)Int(\d+)/.exec(primitive) ?? [];
  if (bits !== undefined) {
    const count = 2n ** BigInt(bits);
    return unsigned
      ? integerArgument(value, 0n, count - 1n, index)
      : integerArgument(value, -count / 2n, count / 2n - 1n, index);
  }
  if (primitive.startsWith('Float')) return floatArgument(value, index);
  if (primitive === 'Bool' && typeof value === 'boolean') return value;
  const isString = primitive.startsWith('String');
  if (isString && typeof value === 'string' && !value.includes('\0')) return value;
  if ((isString || primitive === 'Pointer') && (value === 0 || pointers.has(value as number)))
    return pointers.get(value as number) ?? null;
  throw new Error(`argument ${index + 1} is not a valid ${name}`);
}

function call({ path, prototype, args, fresh }: FfiRequest & { kind: 'call' }): unknown {
  const fn = libraryAt(path).func(prototype);
  const { name, arguments: parameters, result: type } = fn.info;
  checkArity(name, parameters.length, args.length);
  const result = fn(...parameters.map(({ type }, index) => argumentOf(type, args[index], index)));
  if (type.primitive.startsWith('Float')) return wrappedFloat(result as number);
  if (type.primitive !== 'Pointer') return result ?? null;
  if (result) pointers.set(fresh, result);
  return result ? fresh : 0;
}

serve((request: FfiRequest) => {
  switch (request.kind) {
    case 'load':
      libraryAt(request.path);
      return 0;
    case 'call':
      return call(request);
    case 'allocate':
      if (allocatedBytes + request.size > request.maxBytes)
        throw new Fault('F_LIMIT', `the memory for C code may be ${request.maxBytes} bytes, and no more`);
      // Over an ArrayBuffer of its own, since V8 moves the bytes of a small one that is made with its view.
      pointers.set(request.fresh, Buffer.from(new ArrayBuffer(request.size)));
      allocatedBytes += request.size;
      return request.fresh;
    case 'free': {
      const memory = pointers.get(request.pointer);
      if (!(memory instanceof Buffer))
        throw new Error(`${request.pointer} is not a pointer that MC_122.FFI_ALLOC gave, or is freed`);
      pointers.delete(request.pointer);
      allocatedBytes -= memory.length;
      return 0;
    }
  }
});
