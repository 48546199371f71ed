// Runs both compilers on one program, in this process.
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect } from 'vitest';
import { readImport } from '../../dist/host/node/sources.js';
import { compile } from '../../dist/compiler/compile.js';
import { diagnosticJson, isError } from '../../dist/compiler/diagnostics/diagnostic.js';
import { loadBir } from '../../dist/vm/bir/load.js';
import { faultReport } from '../../dist/vm/fault-report.js';
import { printOutput, runCircuit } from '../../dist/vm/run.js';
import { ROOT } from '../support/cases.js';
import { capturingHost } from '../support/run.js';

export const ENTRY = join(ROOT, 'selfhost', 'brikc.pcd');

/** Every `.pcd` file in and below those folders of the repository. */
export function sourcesIn(...folders) {
  return folders.flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true })
      .filter((file) => file.endsWith('.pcd'))
      .sort()
      .map((file) => join(ROOT, folder, file)),
  );
}

let compiler;

/** The BIR of the self-hosted compiler, by Gen0. */
export function gen1() {
  return compile({ path: ENTRY, content: readFileSync(ENTRY) }, { read: readImport }).bir;
}

/**
 * Runs Gen1: `{ status, stdout, stderr, steps }`. `content`, if given, stands in for the file at `path`; without a
 * `path` it is standard input.
 */
export function runGen1(path, content, engine) {
  compiler ??= loadBir(gen1()).circuit;
  const { host, written } = capturingHost(path ? { args: [path] } : { stdin: content });
  let standIn = content;
  function readFile(file, limit) {
    if (file !== path || standIn === undefined) return host.world.readFile(file, limit);
    // As a part of the library the file stays what it is, as it does in Gen0's bundle.
    if (path.startsWith(join(ROOT, 'stdlib'))) standIn = undefined;
    return Buffer.from(content);
  }
  const options = { host: { ...host, world: { ...host.world, readFile } }, engine };
  const outcome = runCircuit(compiler, () => [], options, printOutput);
  if (outcome.kind === 'fault') throw new Error(faultReport(outcome.fault).slice(0, 2000));
  return { status: outcome.status ?? 0, stdout: written(1), stderr: written(2), steps: outcome.steps };
}

function verdictOfGen1(path, content) {
  const { status, stdout, stderr } = runGen1(path, content);
  if (status === 0) return { bir: stdout };
  expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
  const [, place, code] = /^(.*:\d+:\d+): error\[(\w+)\]: \S/.exec(stderr);
  return { error: `${code} ${place}` };
}

/** Null if the first error needs inference across functions, which is Gen0's alone. */
function verdictOfGen0(path, content = readFileSync(path)) {
  const { bir, diagnostics, checked } = compile({ path, location: resolve(path), content }, { read: readImport });
  if (bir !== null) return { bir };
  const first = diagnostics.find(isError);
  const { code, file, line, column } = diagnosticJson(first);
  return checked?.acrossFunctions.has(first) ? null : { error: `${code} ${file}:${line}:${column}` };
}

/**
 * Both compilers give the same bytes, or the same first code and place. Gives that code, or `accepted`; or
 * `across functions`, where the self-hosted compiler must accept.
 */
export function expectAgreement(path, content) {
  const [expected, actual] = [verdictOfGen0(path, content), verdictOfGen1(path, content)];
  const shown = content?.length < 20_000 ? content : path;
  expect(actual.error, shown).toBe(expected?.error);
  if (expected === null) return 'across functions';
  // A diff of two whole programs would take minutes to print.
  if (actual.bir !== expected.bir) {
    const [ours, theirs] = [actual.bir.split('\n'), expected.bir.split('\n')];
    const line = theirs.findIndex((text, at) => text !== ours[at]);
    expect(ours.slice(line, line + 5), shown).toEqual(theirs.slice(line, line + 5));
    expect(ours.length).toBe(theirs.length);
  }
  return expected.error?.split(' ')[0] ?? 'accepted';
}

/** How often each value occurs. */
export function tally(values) {
  const counts = {};
  for (const value of values) counts[value] = (counts[value] ?? 0) + 1;
  return counts;
}
