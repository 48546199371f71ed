// Compiles and runs programs in this process, as `brikc run` would but much faster than spawning it.
import { expect } from 'vitest';
import { nodeHost } from '../../dist/host/node/node-host.js';
import { readImport } from '../../dist/host/node/sources.js';
import { compile } from '../../dist/compiler/compile.js';
import { isError } from '../../dist/compiler/diagnostics/diagnostic.js';
import { loadBir } from '../../dist/vm/bir/load.js';
import { faultPlace } from '../../dist/vm/fault.js';
import { NO_LIMITS } from '../../dist/vm/limits.js';
import { ENGINES, printOutput, runCircuit } from '../../dist/vm/run.js';
import { readExpectations } from './cases.js';
import { scratch } from './cli.js';

/** `{ bir, errors }`, where `bir` is null if there are errors, each `{ code, line, message }`. */
export function compileSource(source, { path = 'main.pcd', ...options } = {}) {
  const { bir, diagnostics } = compile({ path, content: source }, { read: readImport, ...options });
  const errors = diagnostics
    .filter(isError)
    .map(({ code, source: file, span, message }) => ({ code, line: file.lineAt(span.start), message }));
  return { bir, errors };
}

/** The host of `brikc run` with its streams in memory; `written(1)` and `written(2)` give what they received. */
export function capturingHost({ args = [], stdin = '', allowProcess = false } = {}) {
  const host = nodeHost({ args, allowProcess });
  const input = [Buffer.from(stdin)];
  const output = { 1: [], 2: [] };
  const world = {
    ...host.world,
    readInput: () => input.shift() ?? new Uint8Array(0),
    writeOutput: (stream, bytes) => void output[stream].push(Buffer.from(bytes)),
  };
  return {
    host: { ...host, world, interactive: false },
    written: (stream) => Buffer.concat(output[stream]).toString(),
  };
}

function inFolder(folder, action) {
  const before = process.cwd();
  process.chdir(folder);
  try {
    return action();
  } finally {
    process.chdir(before);
  }
}

/**
 * Runs a circuit without inputs: `{ status, stdout, stderr, steps, fault?: { code, message, line, stack } }`.
 * Options: `engine`, `tiers` (`coldSteps` and `coldRounds`), `args`, `stdin`, `allowProcess`, `cwd`, and any of the `limits`.
 */
export function runBir(bir, { engine, tiers, limits, cwd = process.cwd(), ...world } = {}) {
  const { host, written } = capturingHost(world);
  const options = { host, engine, ...tiers, limits: { ...NO_LIMITS, ...limits } };
  const outcome = inFolder(cwd, () => runCircuit(loadBir(bir).circuit, () => [], options, printOutput));
  const result = { status: outcome.status ?? 0, stdout: written(1), stderr: written(2), steps: outcome.steps };
  if (outcome.kind !== 'fault') return result;
  const { code, message, stack } = outcome.fault;
  return { ...result, status: 3, fault: { code, message, line: faultPlace(outcome.fault).line, stack } };
}

/** As `runBir`, from a source that must compile. */
export function runSource(source, options) {
  const { bir, errors } = compileSource(source);
  expect(errors).toEqual([]);
  return runBir(bir, options);
}

/** Holds a source to its inline expectations on both engines, which must also agree in faults and steps. */
export function checkExpectations(source, path) {
  const { stdout, args, stdin, exit, error } = readExpectations(source);
  const { bir, errors } = compileSource(source, { path });
  if (error?.code.startsWith('E_')) return expect(errors[0]).toMatchObject(error);
  expect(errors).toEqual([]);
  const [reference, ...others] = ENGINES.map((engine) => runBir(bir, { engine, args, stdin, cwd: scratch() }));
  expect(reference.fault).toEqual(error && expect.objectContaining(error));
  expect(reference.stdout).toBe(stdout);
  expect(reference.status).toBe(exit);
  for (const other of others) expect(other).toEqual(reference);
}
