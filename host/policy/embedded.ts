// Implements the embedding API's `Guard`.
import { loadBir } from '../../vm/bir/load.js';
import type { Guard, GuardOptions, Program } from '../embed/api.js';
import { enterInputs } from '../embed/enter.js';
import { checkOptions, demand, isRecord } from '../embed/options.js';
import type { Platform } from '../embed/platform.js';
import { DEFAULT_HISTORY_SECONDS, MemoryHistory } from './history.js';
import { type Action, actionOf, judgeBy } from './judge.js';
import { Policy } from './policy.js';
import { answerOf } from './verdict.js';

/** `JSON.stringify` would turn NaN into null and a Map into {}, and the policy would judge another action. */
function onlyJson(key: string, value: unknown): unknown {
  const isPlain = isRecord(value)
    ? Object.prototype.toString.call(value) === '[object Object]'
    : typeof value === 'number'
      ? Number.isFinite(value)
      : !['function', 'symbol', 'bigint'].includes(typeof value);
  if (!isPlain) throw new TypeError(`JSON cannot hold ${key === '' ? 'it' : `its field ${JSON.stringify(key)}`}`);
  return value;
}

function written(action: unknown): Action {
  try {
    return actionOf(typeof action === 'string' ? action : (JSON.stringify(action, onlyJson) ?? ''));
  } catch (error) {
    return { problem: `is not JSON: ${error instanceof Error ? error.message : 'it cannot be read'}` };
  }
}

export function guardOf(platform: Platform, program: Program, options: GuardOptions): Guard {
  demand(typeof program?.bir === 'string', 'a guard needs the program that compile, compileFile or load gave');
  demand(isRecord(options), 'the options must be an object');
  const { inputs = {}, historySeconds = DEFAULT_HISTORY_SECONDS, limits, allow, ...others } = options;
  const [stray] = Object.keys(others);
  demand(stray === undefined, `there is no option "${stray}": there are inputs, historySeconds, limits and allow`);
  demand(isRecord(inputs), 'inputs must be an object, such as { budget: 250 }');
  demand(typeof historySeconds === 'number' && historySeconds > 0, 'historySeconds must be a number above 0');
  const checked = checkOptions({ limits, allow });
  demand(!allow?.process, 'a policy is always sandboxed, so it cannot be granted "process"');
  const { circuit } = loadBir(program.bir);
  if (circuit === undefined) throw new TypeError('the program has no circuit: a policy is one, as in PC policy { … }');
  const policy = new Policy(circuit, {
    platform,
    given: Object.keys(inputs),
    enter: (fixed, invoke) => enterInputs(fixed, inputs, invoke),
    limits: checked,
    allow,
  });
  const fault = policy.tryInputs();
  if (fault) throw new TypeError(fault.message);
  const judge = judgeBy(policy, { history: new MemoryHistory(historySeconds), randomBytes: platform.randomBytes });
  return {
    decide(action, { now } = {}) {
      demand(now === undefined || Number.isSafeInteger(now), 'now must be a whole number of milliseconds');
      return answerOf(judge(written(action), { now }), true);
    },
  };
}
