// `brikc_run`: JSON in, a sandboxed run, and a result that is small enough to send.
import { declaredType } from '../../compiler/check/types/declared.js';
import { I64 } from '../../compiler/check/types/type.js';
import { compile } from '../../compiler/compile.js';
import { diagnosticJson, isError } from '../../compiler/diagnostics/diagnostic.js';
import type { AsyncOptions, Data, Program, RunResult } from '../../host/embed/api.js';
import { programOf } from '../../host/embed/program.js';
import { toJs } from '../../host/embed/to-js.js';
import type { Parameter, SourceTree } from '../../compiler/syntax/ast.js';
import { shorten } from '../testing/difference.js';
import { loadBir } from '../../vm/bir/load.js';
import { Fault, faultPlace } from '../../vm/fault.js';
import { show } from '../../vm/values/show.js';
import { scan } from '../../vm/values/text.js';
import type { Value } from '../../vm/values/value.js';
import { UsageError } from '../../host/errors.js';
import { PLATFORM } from '../../host/node/platform.js';
import type { Catalog } from '../toolbox/catalog.js';
import { callersIn, type ToolAnswer, toolFunctions } from '../toolbox/script.js';
import { limitsIn, programIn, type Setting } from './call.js';
import { MAX_RUN_TEXT } from './limits.js';
import type { Input, Output } from './tools.js';

const FRAMES_AT_EACH_END = 10;

type Shown = { output: string; value?: Data };

/** What JSON cannot hold exactly becomes a string, and a map with an i64 key becomes its pairs. */
function toJson(data: Data): Data {
  if (typeof data === 'bigint' || (typeof data === 'number' && !Number.isFinite(data))) return String(data);
  if (typeof data !== 'object' || data === null) return data;
  if (Array.isArray(data) || data instanceof Map) return [...data].map(toJson);
  return Object.fromEntries(Object.entries(data).map(([key, value]) => [key, toJson(value)]));
}

/** Called within the run, so its limits apply. */
function present(value: Value): Shown {
  const output = scan(show(value));
  try {
    return output.length > MAX_RUN_TEXT ? { output } : { output, value: toJson(toJs(value)) };
  } catch (thrown) {
    if (thrown instanceof Fault) return { output };
    throw thrown;
  }
}

/** A JSON number is a double, so a large i64 comes as its digits. */
function withIntegers(inputs: Record<string, unknown>, params: readonly Parameter[]): Record<string, unknown> {
  const integers = new Set(params.filter(({ type }) => declaredType(type) === I64).map(({ name }) => name.text));
  const read = (name: string, given: unknown): unknown =>
    integers.has(name) && typeof given === 'string' && /^-?\d{1,30}$/.test(given) ? BigInt(given) : given;
  return Object.fromEntries(Object.entries(inputs).map(([name, given]) => [name, read(name, given)]));
}

/** Only a run that has tools may wait. */
function start(
  program: Program,
  tree: SourceTree,
  input: Input<'run'>,
  options: AsyncOptions,
): RunResult | Promise<RunResult> {
  const { function: name, inputs = {} } = input;
  if (name === undefined && tree.circuit)
    return program[options.host ? 'runAsync' : 'run'](withIntegers(inputs, tree.circuit.params), options);
  const callee = tree.items.filter((item) => item.kind === 'function').find((item) => item.name.text === name);
  if (!callee || !program.functions.includes(callee.name.text)) {
    const lack = name === undefined ? 'no circuit, so give `function`' : `no public function ${name}`;
    throw new UsageError(
      `the program has ${lack}; its public functions are: ${program.functions.join(', ') || 'none'}`,
    );
  }
  const names = callee.params.map((param) => param.name.text);
  if (Object.keys(inputs).length !== names.length || !names.every((each) => Object.hasOwn(inputs, each))) {
    throw new UsageError(`${name} takes the inputs (${names.join(', ')}), not (${Object.keys(inputs).join(', ')})`);
  }
  const values = withIntegers(inputs, callee.params);
  return program[options.host ? 'callAsync' : 'call'](
    callee.name.text,
    names.map((each) => values[each]),
    options,
  );
}

function report(result: RunResult, catalog: Catalog | undefined): Output<'run'> {
  let truncated = false;
  const cut = (text: string): string => {
    truncated ||= text.length > MAX_RUN_TEXT;
    return shorten(text, MAX_RUN_TEXT);
  };
  const ending = (): Pick<Output<'run'>, 'ok' | 'output' | 'value' | 'status' | 'fault'> => {
    if (result.kind === 'exit') return { ok: result.status === 0, status: result.status };
    if (result.kind === 'value') {
      const shown = result.value as Shown;
      return { ok: true, ...shown, output: cut(shown.output) };
    }
    const { fault } = result;
    const callers = callersIn(fault.stack, catalog);
    const { file, line } = faultPlace({ stack: callers }) ?? fault;
    const stack = callers.filter((_, at, all) => Math.min(at, all.length - 1 - at) < FRAMES_AT_EACH_END);
    return { ok: false, fault: { ...fault, message: cut(fault.message), file, line, stack } };
  };
  const { kind, steps, stdout, stderr } = result;
  return { kind, ...ending(), stdout: cut(stdout), stderr: cut(stderr), steps, truncated, diagnostics: [] };
}

export async function run(input: Input<'run'>, setting: Setting): Promise<Output<'run'>> {
  const { limits, catalog, signal, ask } = setting;
  const { file, ...sources } = programIn(input, setting);
  const { bir, program, diagnostics } = compile(file, { ...sources, exportAll: input.function !== undefined });
  if (bir === null) {
    const errors = diagnostics.filter(isError).map(diagnosticJson);
    return { kind: 'rejected', ok: false, stdout: '', stderr: '', steps: 0, truncated: false, diagnostics: errors };
  }
  const tools = catalog && { host: toolFunctions(catalog, (call) => ask(call) as Promise<ToolAnswer>), signal };
  const options = { stdin: input.stdin, args: input.args, limits: limitsIn(input, limits), ...tools };
  return report(
    await start(programOf(PLATFORM, loadBir(bir), bir, present), program.entry.tree, input, options),
    catalog,
  );
}
