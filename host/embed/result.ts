// The outcome of a run, in the form of the embedding API.
import { type Fault, faultPlace } from '../../vm/fault.js';
import type { Outcome } from '../../vm/run.js';
import type { Data, RunResult } from './api.js';
import type { Sandbox } from './sandbox.js';

export function faultResult(fault: Fault, stdout = '', stderr = '', steps = 0): RunResult {
  const { code, message, stack } = fault;
  const { file = '', line = 0 } = faultPlace(fault) ?? {};
  return { kind: 'fault', fault: { code, message, file, line, stack }, stdout, stderr, steps };
}

export function resultOf(outcome: Outcome<Data>, host: Sandbox): RunResult {
  const { steps } = outcome;
  const stdout = host.written(1);
  const stderr = host.written(2);
  if (outcome.kind === 'output') return { kind: 'value', value: outcome.value, stdout, stderr, steps };
  if (outcome.kind === 'fault') return faultResult(outcome.fault, stdout, stderr, steps);
  return { kind: 'exit', status: outcome.status, stdout, stderr, steps };
}
