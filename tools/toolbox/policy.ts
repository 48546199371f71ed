// `--policy`: the guard's judge, with the guard's default limits and no permissions.
import { judgeBy } from '../../guard/judge.js';
import { block, MAX_ACTION_BYTES, Policy, type Verdict } from '../../guard/policy.js';
import { SANDBOX_LIMITS } from '../../host/embed/limits.js';
import { UsageError } from '../../host/errors.js';
import { loadProgram, openablePath } from '../../host/node/load-program.js';
import { confinedImports } from '../../host/node/permissions.js';

export type CallJudge = (action: { tool_name: string; tool_input: unknown; server: string }) => Verdict;

export async function loadCallJudge(file: string): Promise<CallJudge> {
  const limits = SANDBOX_LIMITS;
  const loaded = await loadProgram(file, { isPolicy: true, warnings: true, read: confinedImports(file, []) });
  if (loaded === null) throw new UsageError(`the policy ${file} does not compile`);
  const { circuit } = loaded.program;
  if (circuit === undefined) throw new UsageError(`${file} has no circuit: a policy is one, as in PC policy { … }`);
  const setting = { inputs: new Map<string, string>(), limits, allow: undefined, pathOf: openablePath(file, loaded) };
  const judge = judgeBy(new Policy(circuit, setting), true);
  return (action) => {
    const text = JSON.stringify(action);
    return Buffer.byteLength(text) > MAX_ACTION_BYTES ? block('the call is too large to judge') : judge({ text });
  };
}
