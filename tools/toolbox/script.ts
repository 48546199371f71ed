// What a script needs to be compiled and run over tools, wherever the connections to their servers are.
import type { CompileOptions, ImportReader } from '../../compiler/options.js';
import type { Data, HostFunctions } from '../../host/embed/api.js';
import { messageOf } from '../../host/embed/exchange.js';
import { Fault, type FaultCode, type Frame } from '../../vm/fault.js';
import { type Catalog, type Entry, withModules } from './catalog.js';
import { checkLiteralCalls } from './literal-calls.js';
import { describeMismatches, type Mismatch, mismatchesOf, placeOf, pointerTo } from './mismatches.js';
import { plain } from './text.js';

/** Both are plain data, since they may pass between processes. */
export interface ToolCall {
  function: string;
  input: Record<string, unknown>;
}

export type ToolAnswer = { value: unknown } | { code: FaultCode; message: string };

export type ScriptOptions = Required<Pick<CompileOptions, 'read'>> & Pick<CompileOptions, 'checkFurther'>;

export function scriptOptions(catalog: Catalog, folder: string, read: ImportReader): ScriptOptions {
  return { read: withModules(catalog, folder, read), checkFurther: (program) => checkLiteralCalls(catalog, program) };
}

/** Nobody can open a generated module, so a tool's fault is shown at its call. */
export function callersIn(stack: readonly Frame[], catalog: Catalog | undefined): Frame[] {
  return stack.filter(({ file }) => !catalog?.modules.has(file));
}

/** JSON would turn these into something else, or refuse them without saying where they are. */
function demandJson(data: Data, pointer: string, name: string): void {
  if (data instanceof Map || typeof data === 'bigint' || (typeof data === 'number' && !Number.isFinite(data))) {
    const what = data instanceof Map ? 'a map with an i64 key' : data;
    throw new Fault('F_TYPE', `${placeOf(pointer)} of ${name} is ${what}, which JSON cannot carry exactly`);
  }
  if (typeof data === 'object' && data !== null)
    for (const [key, inner] of Object.entries(data)) demandJson(inner, pointerTo(pointer, key), name);
}

function checked({ function: name, inputSchema }: Entry, args: Data[]): ToolCall {
  const [input] = args;
  if (args.length !== 1 || typeof input !== 'object' || input === null || Array.isArray(input))
    throw new Fault('F_TYPE', `${name} takes one map`);
  demandJson(input, '', name);
  let mismatches: Mismatch[];
  try {
    mismatches = mismatchesOf(inputSchema, input);
  } catch (error) {
    throw new Fault('F_IO', `the input schema of ${name} cannot be read: ${plain(messageOf(error))}`);
  }
  if (mismatches.length > 0) throw new Fault('F_TYPE', describeMismatches(name, mismatches));
  return { function: name, input: input as ToolCall['input'] };
}

export function toolFunctions({ entries }: Catalog, send: (call: ToolCall) => Promise<ToolAnswer>): HostFunctions {
  const functionOf =
    (entry: Entry) =>
    async (...args: Data[]): Promise<unknown> => {
      const answer = await send(checked(entry, args));
      if ('code' in answer) throw new Fault(answer.code, answer.message);
      return answer.value;
    };
  return Object.fromEntries(entries.map((entry) => [entry.function, functionOf(entry)]));
}
