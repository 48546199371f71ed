// `--policy`: the guard's judge, with the guard's default limits and no permissions.
import { loadPolicy } from '../../guard/load.js';
import { SANDBOX_LIMITS } from '../../host/embed/limits.js';
import { UsageError } from '../../host/errors.js';
import { PLATFORM } from '../../host/node/platform.js';
import { DEFAULT_HISTORY_SECONDS, MemoryHistory } from '../../host/policy/history.js';
import { actionOf, judgeBy } from '../../host/policy/judge.js';
import type { Verdict } from '../../host/policy/verdict.js';

export type CallJudge = (action: { tool_name: string; tool_input: unknown; server: string }) => Verdict;

export async function loadCallJudge(file: string): Promise<CallJudge> {
  const loaded = await loadPolicy(file, { inputs: new Map(), limits: SANDBOX_LIMITS, warnings: true });
  if (loaded === null) throw new UsageError(`the policy ${file} does not compile`);
  const history = new MemoryHistory(DEFAULT_HISTORY_SECONDS);
  const judge = judgeBy(loaded.policy, { history, randomBytes: PLATFORM.randomBytes });
  return (action) => judge(actionOf(JSON.stringify(action)));
}
