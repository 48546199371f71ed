import type { Command } from 'commander';
import type { Permissions } from '../../host/embed/api.js';
import { SANDBOX_LIMITS } from '../../host/embed/limits.js';
import { UsageError } from '../../host/errors.js';
import { isSameFile } from '../../host/node/output-files.js';
import { guardHook } from '../../guard/hook.js';
import { type Judge, judgeBy, logged } from '../../guard/judge.js';
import { Policy } from '../../guard/policy.js';
import { guardStream } from '../../guard/stream.js';
import { hashOf } from '../../host/node/algorithms.js';
import { jsonLog } from '../../host/node/json-log.js';
import { confinedImports } from '../../host/node/permissions.js';
import { addInputOption, readInputs } from '../../host/inputs.js';
import { addLimitOptions, type LimitOptions, limitsOf, permission } from '../limit-options.js';
import { loadProgram, openablePath } from '../../host/node/load-program.js';

interface Options extends LimitOptions {
  readonly hook?: true;
  readonly log?: string;
  readonly explain?: true;
  readonly warnings?: boolean;
  readonly allow?: Permissions;
  readonly input?: string[];
}

/** The one status that an agent takes as a refusal. */
const HOOK_BLOCKS = 2;

/** However the process ends, its status refuses, unless the function that this returns was called. */
function failClosed(): () => void {
  let status = HOOK_BLOCKS;
  process.on('exit', () => (process.exitCode = status));
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(HOOK_BLOCKS));
  return () => (status = 0);
}

/** Null after printing why the policy was rejected. */
async function loadJudge(file: string, options: Options): Promise<Judge | null> {
  const { allow, log } = options;
  if (allow?.process) throw new UsageError('a policy is always sandboxed, so it cannot be granted "process"');
  const inputs = readInputs(options.input ?? []);
  const limits = limitsOf(options, SANDBOX_LIMITS);
  const read = confinedImports(file, allow?.read ?? []);
  const loaded = await loadProgram(file, {
    isPolicy: true,
    isCached: options.hook,
    warnings: options.warnings && !options.hook,
    read,
    extraInputs: [...inputs.keys()],
    milliseconds: limits.milliseconds,
  });
  if (loaded === null) return null;
  const { circuit } = loaded.program;
  if (circuit === undefined) throw new UsageError(`${file} has no circuit: a policy is one, as in PC policy { … }`);
  const policy = new Policy(circuit, { inputs, limits, allow, pathOf: openablePath(file, loaded) });
  const judge = judgeBy(policy, options.hook === true);
  if (log === undefined) return judge;
  if (isSameFile(log, file)) throw new UsageError(`--log would write into the policy ${file}`);
  return logged(judge, jsonLog(log, 'a'), hashOf(loaded.bir));
}

export function define(command: Command): void {
  // Before the arguments are parsed, so that a mistake in them, or a --help among them, refuses too.
  const asHook = process.argv[2] === command.name() && process.argv.includes('--hook');
  const letPass = asHook ? failClosed() : undefined;
  command
    .description("Decide whether an agent's actions may go ahead.")
    .argument('<policy>', 'a .pcd or .bir file, whose OUTPUT is "ALLOW", "ASK: why" or "BLOCK: why"')
    .option('--hook', 'answer one PreToolUse event; a block and every failure exit 2')
    .option('--log <file>', "append each decision, with its input and the policy's hash")
    .option('--no-warnings', 'do not print warnings; a hook never does')
    .option('--explain', 'add the line that decided');
  addInputOption(command).option('--allow <permission>', 'grant read=DIR, write=DIR or env=NAME', permission);
  addLimitOptions(command, SANDBOX_LIMITS, 'for each action')
    .addHelpText(
      'after',
      `
Each line of standard input is one action in JSON, and gets one line back:
  {"decision":"allow"|"ask"|"block","reason":"..."}

Examples:
  brikc guard examples/agent_policy.pcd --explain < actions.jsonl
  brikc guard examples/agent_policy.pcd --hook --log decisions.jsonl < event.json`,
    )
    .action(async (file: string, options: Options) => {
      const judge = await loadJudge(file, options);
      if (judge === null) return;
      const explain = options.explain === true;
      if (!options.hook) guardStream(judge, explain);
      else if (guardHook(judge, explain, limitsOf(options, SANDBOX_LIMITS).milliseconds)) letPass?.();
    });
}
