// Implements the MCP tools. Errors in the client's program are returned as an ordinary result. Only a mistake in the
// call itself throws, with a `UsageError`.
import { createHash } from 'node:crypto';
import { parsePolicy } from '../../verify/audit/policy.js';
import { certify, passes } from '../../compiler/certificate/certificate.js';
import * as compiler from '../../compiler/compile.js';
import { diagnosticJson, isError } from '../../compiler/diagnostics/diagnostic.js';
import { explain as explainCode, explanations } from '../../compiler/diagnostics/explain.js';
import { describe as describeNamed } from '../editor/describe.js';
import { Types } from '../editor/types.js';
import { fix as repair } from '../fix/fix.js';
import { format as layOut } from '../format/format.js';
import { explainAbsence, lookUp } from '../reference/look-up.js';
import type { Clause } from '../../compiler/syntax/ast.js';
import { runTests } from '../testing/run-tests.js';
import { analyzeSubject, subjectOf } from '../../verify/subject.js';
import { effectsOf } from '../../vm/analysis/reach.js';
import { findTargets, type Job, type Target, unitOptions } from '../../targets/driver/target.js';
import { UsageError } from '../../host/errors.js';
import { PLATFORM } from '../../host/node/platform.js';
import type * as Verifier from '../../verify/node/verify.js';
import { limitsIn, programIn, type Setting } from './call.js';
import { ENTRY } from './limits.js';
import { run } from './run.js';
import type { Input, Output, ToolName } from './tools.js';

function check(input: Input<'check'>, setting: Setting): Output<'check'> {
  const { file, ...sources } = programIn(input, setting);
  const { certificate } = certify(file, {
    ...sources,
    sha256: (text) => createHash('sha256').update(text).digest('hex'),
  });
  return { ok: passes(certificate, false), ...certificate };
}

function fix(input: Input<'fix'>, setting: Setting): Output<'fix'> {
  const { file, ...sources } = programIn(input, setting);
  const { text, applied, diagnostics } = repair(file, sources);
  return { ok: !diagnostics.some(isError), source: text, applied, diagnostics: diagnostics.map(diagnosticJson) };
}

async function compile(input: Input<'compile'>, setting: Setting): Promise<Output<'compile'>> {
  const { file, ...sources } = programIn(input, setting);
  const target = (await findTargets()).find(({ names }) => names.includes(input.target)) as Target;
  const { bir, diagnostics } = compiler.compile(file, { ...sources, exportAll: target.offersFunctions });
  const nothing = { ok: false, code: null, refusals: [], diagnostics: diagnostics.filter(isError).map(diagnosticJson) };
  if (bir === null) return nothing;
  const unit: Job['unit'] = async () => (await import('../../targets/unit.js')).unitOf(bir, unitOptions(false));
  const product = await target.build({ bir, unit, source: ENTRY, output: undefined, tests: undefined });
  if ('refusals' in product) return { ...nothing, refusals: product.refusals };
  return { ...nothing, ok: true, code: Buffer.from(product.content).toString() };
}

function test(input: Input<'test'>, setting: Setting): Output<'test'> {
  const { file, ...sources } = programIn(input, setting);
  const tested = runTests(file, {
    platform: PLATFORM,
    ...sources,
    filter: input.filter,
    limits: limitsIn(input, setting.limits),
  });
  const tests = tested.kind === 'compiled' ? [...tested.results] : [];
  const failed = tests.filter(({ failure }) => failure !== null).length;
  const diagnostics = tested.kind === 'rejected' ? tested.diagnostics.map(diagnosticJson) : [];
  return { ok: tests.length > 0 && failed === 0, passed: tests.length - failed, failed, tests, diagnostics };
}

function describe(input: Input<'describe'>, setting: Setting): Output<'describe'> {
  const { file, ...sources } = programIn(input, setting);
  const { program, checked, diagnostics } = analyzeSubject(file, sources);
  const { source, items, circuit } = program.entry.tree;
  const ok = !diagnostics.some(isError);
  const types = new Types(checked?.inference);
  const functions = new Map((ok ? subjectOf(program).units : []).map(({ decl, fn }) => [decl.name, fn]));
  const conditions = (clauses: Clause[]): string[] => clauses.map(({ condition }) => source.textOf(condition));
  const named = [
    ...(circuit ? [circuit] : []),
    ...items.filter((item) => item.kind !== 'import' && item.kind !== 'test'),
  ];
  const described = named.map((item) => {
    const { signature, declaration, doc } = describeNamed(item, types);
    const fn = functions.get(item.name);
    return {
      name: item.name.text,
      kind: item.kind,
      line: source.lineAt(item.name.start),
      signature: 'body' in item ? signature : declaration,
      doc,
      requires: 'body' in item ? conditions(item.requires) : [],
      ensures: 'ensures' in item ? conditions(item.ensures) : [],
      effects: fn ? effectsOf([fn]) : null,
    };
  });
  return { ok, items: described, diagnostics: diagnostics.filter(isError).map(diagnosticJson) };
}

/** Most workers never need the verifier. */
function verifier(): Promise<typeof Verifier> {
  return import('../../verify/node/verify.js');
}

function solving(input: Input<'verify'>, setting: Setting): Required<Parameters<typeof Verifier.verify>> {
  const { file, ...sources } = programIn(input, setting);
  return [file, { ...sources, signal: setting.signal, timeout: input.timeout_ms, overflow: input.overflow }];
}

async function verify(input: Input<'verify'>, setting: Setting): Promise<Output<'verify'>> {
  const report = await (await verifier()).verify(...solving(input, setting));
  return { ok: report.status === 'proved', ...report };
}

async function policyDiff(input: Input<'policy_diff'>, setting: Setting): Promise<Output<'policy_diff'>> {
  const { file, ...sources } = programIn(input, setting);
  const old = { path: 'old.pcd', content: input.old_source };
  const report = await (
    await verifier()
  ).diff(old, file, { ...sources, signal: setting.signal, timeout: input.timeout_ms });
  return { ok: report.status === 'proved', diagnostics: [], ...report };
}

async function annotate(input: Input<'annotate'>, setting: Setting): Promise<Output<'annotate'>> {
  const { report, ...found } = await (await verifier()).annotate(...solving(input, setting));
  const { status, diagnostics } = report;
  return { ok: diagnostics.every(({ severity }) => severity !== 'error'), status, ...found, diagnostics };
}

async function audit(input: Input<'audit'>, setting: Setting): Promise<Output<'audit'>> {
  const parsed = input.policy === undefined ? { policy: {} } : parsePolicy(input.policy);
  if ('problem' in parsed) throw new UsageError(`policy: ${parsed.problem}`);
  const [file, options] = solving(input, setting);
  const found = await (await verifier()).audit(file, { ...options, ...parsed });
  return { ok: found.passed, ...found };
}

function format(input: Input<'format'>, setting: Setting): Output<'format'> {
  const result = layOut(programIn(input, setting).file);
  return result.kind === 'formatted'
    ? { ok: true, source: result.text, changed: result.changed, diagnostics: [] }
    : { ok: false, source: input.source, changed: false, diagnostics: result.diagnostics.map(diagnosticJson) };
}

function explain({ code, name, source, files }: Input<'explain'>, setting: Setting): Output<'explain'> {
  if (code !== undefined && !explainCode(code)) {
    const known = explanations().map((each) => each.code);
    throw new UsageError(`there is no code ${JSON.stringify(code)}; the codes are ${known.join(', ')}`);
  }
  const entries = name === undefined ? [] : lookUp(name);
  if (name !== undefined && entries.length === 0) throw new UsageError(explainAbsence(name));
  const found = source === undefined ? [] : check({ source, files }, setting).diagnostics.map((each) => each.code);
  const codes = new Set(code === undefined ? found : [code.toUpperCase(), ...found]);
  return { explanations: [...codes].flatMap((each) => explainCode(each) ?? []), entries };
}

export const WORK: {
  [Name in ToolName]: (input: Input<Name>, setting: Setting) => Output<Name> | Promise<Output<Name>>;
} = {
  check,
  fix,
  compile,
  run,
  test,
  verify,
  policy_diff: policyDiff,
  describe,
  annotate,
  audit,
  format,
  explain,
};
