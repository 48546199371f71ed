// MC_120 to MC_127: code and data in other languages.
import { descriptors } from '../io/descriptors.js';
import { emitJson, parseJson } from '../json/monomers.js';
import { Dict, lookUp } from '../values/dict.js';
import { itemsOf, List } from '../values/list.js';
import { isStr, scan } from '../values/text.js';
import { Float, type Int, type Str, type Value } from '../values/value.js';
import { define } from './operation.js';
import { defineServices } from './service.js';

/** Plain data cannot tell `1.0` from `1`, so a service wraps a result as `{ $f64: text }` or `{ $json: text }`. */
function unwrapped(answer: Value): Value {
  if (answer instanceof List) return new List(itemsOf(answer).map(unwrapped));
  if (!(answer instanceof Dict)) return answer;
  const [float, json] = [lookUp(answer, '$f64'), lookUp(answer, '$json')];
  return isStr(float) ? new Float(Number(scan(float))) : isStr(json) ? parseJson(json) : answer;
}

export const FOREIGN_MONOMERS = [
  ...defineServices(
    ['process'],
    [
      {
        usage: 'MC_120.FFI_LOAD(path)',
        types: 'string -> i64',
        isUnbounded: true,
        doc: 'Loads a C library, such as `"libm.so.6"`, in a child process, and gives its descriptor. It needs the optional package koffi.',
        run: (ask, path: Str) => ask([path], (handle) => descriptors().adopt(handle)),
      },
      {
        usage: 'MC_121.FFI_CALL(lib, prototype, args)',
        types: 'i64, string, array -> any',
        isUnbounded: true,
        doc: 'Calls a C function by its prototype, as in `"double cos(double)"`. It takes and gives numbers, bools, strings and pointers; a pointer is a handle, and 0 is null. A crash is `F_IO`.',
        run: (ask, fd: Int, prototype: Str, args: List) =>
          ask([descriptors().serviceHandleOf(fd, 'a loaded library'), prototype, args], unwrapped),
      },
      { usage: 'MC_122.FFI_ALLOC(n)', types: 'i64 -> i64', doc: 'A pointer to `n` bytes of zeros, for C functions.' },
      { usage: 'MC_123.FFI_FREE(p)', types: 'i64 -> i64', doc: 'Frees what `MC_122.FFI_ALLOC` gave; gives 0.' },
      {
        usage: 'MC_124.WASM_EXEC(path, export, args)',
        types: 'string, string, array -> any',
        effects: ['read'],
        isUnbounded: true,
        doc: 'Calls a function of a new instance of a WebAssembly module without imports. It takes numbers, and gives a number, `()` or an array of several.',
        run: (ask, path: Str, name: Str, args: List) => ask([path, name, args], unwrapped),
      },
      {
        usage: 'MC_125.PY_EVAL(expression)',
        types: 'string -> any',
        isUnbounded: true,
        doc: 'The value of an expression in `python3`, which must be one that JSON can hold.',
        run: (ask, expression: Str) => ask([expression], unwrapped),
      },
    ],
  ),
  ...define('monomer', [
    {
      usage: 'MC_126.JSON_PARSE(text)',
      types: 'string -> any',
      doc: 'As `parse` of `stdlib/json.pcd`.',
      run: parseJson,
    },
    {
      usage: 'MC_127.JSON_EMIT(value)',
      types: 'any -> string',
      doc: 'As `stringify` of `stdlib/json.pcd`.',
      run: emitJson,
    },
  ]),
];
