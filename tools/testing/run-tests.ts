// Runs the `test` blocks of a file, each with limits, constants and files of its own. It does no I/O itself: the results are
// plain data, which report.ts turns into text.
import type { BirFunction } from '../../vm/bir/program.js';
import { Fault, type FaultCode, faultPlace, type Frame } from '../../vm/fault.js';
import { canGenerateCode, install } from '../../vm/jit/install.js';
import type { Limits } from '../../vm/limits.js';
import { noRunner, type TestHost, UnequalFault } from '../../vm/operations/builtins.js';
import type { Engine } from '../../vm/run.js';
import { invoke, metered, type Outcome } from '../../vm/session.js';
import { Dict } from '../../vm/values/dict.js';
import { UNIT } from '../../vm/values/record.js';
import type { Value } from '../../vm/values/value.js';
import type { Diagnostic } from '../../compiler/diagnostics/diagnostic.js';
import { SANDBOX_LIMITS } from '../../host/embed/limits.js';
import type { Platform } from '../../host/embed/platform.js';
import type { FilesBeside } from '../../host/node/files-beside.js';
import type { CompileOptions, SourceInput } from '../../compiler/options.js';
import { decodeSource } from '../../compiler/syntax/decode.js';
import { parse } from '../../compiler/syntax/parser.js';
import type { Coverage } from './coverage.js';
import { brief, differences, type Hunk, shorten } from './difference.js';
import { memoryFiles } from './memory-files.js';
import { Misuse } from './misuse.js';
import { observeCall, observeCircuit } from './requests.js';
import { isolatedHost, NOTHING_GIVEN, settingOf } from './setting.js';
import { compileSuite, type Suite } from './suite.js';

export interface TestOptions extends Pick<CompileOptions, 'read' | 'allowOpen'> {
  platform: Platform;
  /** Only the tests whose name contains this. */
  filter?: string;
  /** For each test, with the runs of the circuit that it starts. */
  limits?: Limits;
  engine?: Engine;
  /** Is told which rules the tests reach. */
  coverage?: Coverage;
  /** The files that a test starts with. Without it there are none. */
  beside?: FilesBeside;
}

export interface Failure {
  code: FaultCode;
  message: string;
  /** The innermost place outside the library. */
  file: string;
  line: number;
  /** Innermost first, without the middle of a long one. */
  stack: Frame[];
  /** Set for `assert_eq`. */
  diff: { left: string; right: string; hunks: Hunk[] } | null;
}

export interface TestResult {
  name: string;
  file: string;
  line: number;
  status: 'passed' | 'failed';
  failure: Failure | null;
  steps: number;
  stdout: string;
  stderr: string;
}

export type TestedFile =
  | { kind: 'rejected'; diagnostics: Diagnostic[] }
  /** Each test runs when its result is asked for. */
  | { kind: 'compiled'; results: Iterable<TestResult>; warnings: Diagnostic[] };

const MAX_MESSAGE = 2000;
const MAX_PRINTED = 20_000;
const FRAMES_AT_EACH_END = 10;

/** False if the file need not even be compiled. A syntax error could hide a test, so then the word is enough. */
export function mayHoldTests({ path, content }: SourceInput): boolean {
  const { source } = decodeSource(path, content);
  if (!/\btest\b/.test(source.text.replaceAll('\0', ''))) return false;
  const { tree, diagnostics } = parse(source);
  return diagnostics.length > 0 || tree.items.some(({ kind }) => kind === 'test');
}

export function runTests(file: SourceInput, options: TestOptions): TestedFile {
  const { read, allowOpen, filter = '' } = options;
  const suite = compileSuite(file, { read, allowOpen }, options.coverage);
  if (Array.isArray(suite)) return { kind: 'rejected', diagnostics: suite };
  const results = function* (): Generator<TestResult> {
    for (const test of suite.tests) if (test.name.includes(filter)) yield runTest(test, suite, options);
  };
  return { kind: 'compiled', results: { [Symbol.iterator]: results }, warnings: suite.warnings };
}

function runTest({ name, fn }: Suite['tests'][number], { circuit, paths }: Suite, options: TestOptions): TestResult {
  const { platform, limits = SANDBOX_LIMITS, engine = canGenerateCode() ? 'jit' : 'interp' } = options;
  const files = memoryFiles(options.beside);
  const own = isolatedHost(platform, files, NOTHING_GIVEN);
  const isProbe = (request: Value): boolean => request instanceof Dict && options.coverage?.notes(request) === true;
  const host: TestHost = {
    ...own,
    askRunner(request) {
      if (isProbe(request)) return UNIT;
      if (!(request instanceof Dict)) return observeCall(request, engine);
      const setting = settingOf(request);
      const inner = isolatedHost(platform, files, setting);
      const probed = options.coverage && {
        ...inner,
        askRunner: (asked: Value) => (isProbe(asked) ? UNIT : noRunner()),
      };
      return observeCircuit(circuit, setting.inputs, probed ?? inner, engine);
    },
  };
  if (engine === 'jit') install(fn.program, true);
  let returned: Value | undefined;
  const start = (): Value => {
    returned = invoke(fn, [], engine === 'jit');
    return UNIT;
  };
  const outcome = metered(fn, host, limits, start, (value) => value);
  const fault =
    outcome.kind === 'fault'
      ? outcome.fault
      : returned === undefined
        ? endedEarly(outcome, fn)
        : faultIfFalse(returned, fn);
  const locate = (frame: Frame): Frame => ({
    name: frame.name.replace(fn.name, 'the test'),
    file: paths.get(frame.file) ?? frame.file,
    line: frame.line,
  });
  return {
    name,
    file: locate(fn).file,
    line: fn.line,
    status: fault ? 'failed' : 'passed',
    failure: fault && failureOf(fault, locate, (work) => metered(fn, host, limits, () => UNIT, work)),
    steps: outcome.steps,
    stdout: shorten(own.written(1), MAX_PRINTED),
    stderr: shorten(own.written(2), MAX_PRINTED),
  };
}

function faultIfFalse(value: Value, fn: BirFunction): Fault | null {
  if (value !== false) return null;
  const fault = new Fault('F_CONTRACT', "the test's value is false");
  fault.stack.push(fn);
  return fault;
}

/** The assertions that were left never ran, so this cannot count as a pass. */
function endedEarly(outcome: Outcome, fn: BirFunction): Fault {
  const cause = outcome.kind === 'halt' ? 'MC_29.HALT' : 'OUTPUT';
  const fault = new Misuse(
    `${cause} ended the test before its end; run the circuit with run_circuit to see its OUTPUT`,
  );
  fault.stack.push(outcome.kind === 'output' ? outcome.place : fn);
  return fault;
}

/** Comparing can take as long as a program can, so it runs `limited`. */
function failureOf(fault: Fault, locate: (frame: Frame) => Frame, limited: <T>(work: () => T) => Outcome<T>): Failure {
  const { file, line } = locate(faultPlace(fault) as Frame);
  const stack = fault.stack.filter((_, at, all) => Math.min(at, all.length - 1 - at) < FRAMES_AT_EACH_END).map(locate);
  const failure = { code: fault.code, message: shorten(fault.message, MAX_MESSAGE), file, line, stack, diff: null };
  if (!(fault instanceof UnequalFault)) return failure;
  const { left, right } = fault;
  const compared = limited(() => ({ left: brief(left), right: brief(right), hunks: differences(left, right) }));
  return compared.kind === 'output' ? { ...failure, diff: compared.value } : failure;
}
