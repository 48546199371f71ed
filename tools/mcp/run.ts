// `brikc_run`: JSON in, a sandboxed run, and a result that is small enough to send.
import { declaredType } from '../../compiler/check/types/declared.js';
import { I64 } from '../../compiler/check/types/type.js';
import { compile } from '../../compiler/compile.js';
import { diagnosticJson, isError } from '../../compiler/diagnostics/diagnostic.js';
import type { AsyncOptions, Program, RunResult } from '../../host/embed/api.js';
import { programOf } from '../../host/embed/program.js';
import type { Parameter, SourceTree } from '../../compiler/syntax/ast.js';
import { loadBir } from '../../vm/bir/load.js';
import { UsageError } from '../../host/errors.js';
import { PLATFORM } from '../../host/node/platform.js';
import { type ToolAnswer, toolFunctions } from '../toolbox/script.js';
import { limitsIn, programIn, type Setting } from './call.js';
import { MAX_RUN_TEXT } from './limits.js';
import { present, REJECTED, report } from './run-report.js';
import type { Input, Output } from './tools.js';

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

export async function run(input: Input<'run'>, setting: Setting): Promise<Output<'run'>> {
  const { limits, catalog, signal, ask } = setting;
  const { file, ...sources } = programIn(input, setting);
  const { bir, program, diagnostics } = compile(file, { ...sources, exportAll: input.function !== undefined });
  if (bir === null) {
    const errors = diagnostics.filter(isError).map(diagnosticJson);
    return { ...REJECTED, diagnostics: errors };
  }
  const tools = catalog && { host: toolFunctions(catalog, (call) => ask(call) as Promise<ToolAnswer>), signal };
  const options = { stdin: input.stdin, args: input.args, limits: limitsIn(input, limits), ...tools };
  const runnable = programOf(PLATFORM, loadBir(bir), bir, (value) => present(value, MAX_RUN_TEXT));
  return report(await start(runnable, program.entry.tree, input, options), MAX_RUN_TEXT, catalog);
}
