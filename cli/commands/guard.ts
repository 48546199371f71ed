import { type Command, Option } from 'commander';
import { guardHook, failClosed } from '../../guard/hook.js';
import { loadPolicy, type LoadSetting } from '../../guard/load.js';
import { logged } from '../../guard/log.js';
import { type LoadJudge, watchPolicy } from '../../guard/reload.js';
import { StoredHistory } from '../../guard/state.js';
import { guardStream } from '../../guard/stream.js';
import { UsageError } from '../../host/errors.js';
import { hashOf, randomBytes } from '../../host/node/algorithms.js';
import { jsonLog } from '../../host/node/json-log.js';
import { isSameFile } from '../../host/node/output-files.js';
import { MemoryHistory } from '../../host/policy/history.js';
import { judgeBy } from '../../host/policy/judge.js';
import { accessOf, addHttpOptions, type HttpOptions } from '../http-options.js';
import { addPolicyOptions, loadSettingOf, type PolicyOptions } from '../policy-options.js';

interface Options extends PolicyOptions, HttpOptions {
  readonly hook?: true;
  readonly approve?: true;
  readonly proxy?: true;
  readonly state?: string;
  readonly log?: string;
  readonly explain?: true;
}

const EXAMPLES = `
Each line of standard input is one action in JSON, and gets one line back:
  {"decision":"allow"|"ask"|"block","reason":"..."}

Over HTTP, clients must send the bearer token in BRIKC_GUARD_TOKEN if it is set. Off loopback it must be.

Examples:
  brikc guard examples/agent_policy.pcd --explain < actions.jsonl
  brikc guard examples/agent_policy.pcd --hook --log decisions.jsonl < event.json
  brikc guard examples/payment_policy.pcd --http 8065
  brikc guard policy.pcd --proxy -- node mcp-server.js`;

/** The history and the log outlive a reload. */
function judgeLoader(file: string, setting: LoadSetting, options: Options): LoadJudge {
  const { log, state, hook, history: seconds } = options;
  const history = state === undefined ? new MemoryHistory(seconds) : new StoredHistory(state, seconds);
  let write: ((entry: object) => void) | undefined;
  return async (onImport) => {
    const loaded = await loadPolicy(file, {
      ...setting,
      warnings: setting.warnings && !hook,
      isCached: hook,
      onImport,
    });
    if (loaded === null) return null;
    if (hook && loaded.policy.takesHistory && state === undefined)
      throw new UsageError(`${file} takes a history, which a hook can keep only with --state DIR`);
    if (log !== undefined && isSameFile(log, file)) throw new UsageError(`--log would write into the policy ${file}`);
    const judge = judgeBy(loaded.policy, { history, objectsOnly: hook, randomBytes });
    // Hashing loads a module that a plain hook does without.
    const hash = (log ?? options.http) === undefined ? '' : hashOf(loaded.bir);
    return { judge: log === undefined ? judge : logged(judge, (write ??= jsonLog(log, 'a')), hash), hash };
  };
}

function checkUsage(file: string, server: string[], { http, proxy, approve, hook, state }: Options): void {
  if (proxy && server.length === 0) throw new UsageError('--proxy needs the command of an MCP server, after --');
  if (!proxy && server.length > 0) throw new UsageError(`guard takes one policy; "${server[0]}" would need --proxy`);
  if (file === '-' && http === undefined)
    throw new UsageError('the policy cannot come from standard input, which carries the actions');
  if (approve && !hook) throw new UsageError('--approve needs --hook');
  if (state === '') throw new UsageError('--state needs the path of a folder');
}

export function define(command: Command): void {
  // Before the arguments are parsed, so that a mistake in them, or a --help among them, refuses too.
  const [name, ...words] = process.argv.slice(2);
  const ownWords = words.includes('--proxy') && words.includes('--') ? words.slice(0, words.indexOf('--')) : words;
  if (name === command.name() && ownWords.includes('--hook')) {
    failClosed();
    command.configureOutput({ writeOut: (text) => process.stderr.write(text) });
  }
  command
    .description("Decide whether an agent's actions may go ahead.")
    .argument('<policy>', 'a .pcd or .bir file, whose OUTPUT is "ALLOW", "ASK: why" or "BLOCK: why"')
    .argument('[command...]', 'with --proxy, the MCP server to start')
    .addOption(
      new Option('--hook', "answer one event of a coding agent's hook; every failure exits 2").conflicts('http'),
    )
    .option('--approve', "with --hook, let ALLOW skip the agent's own prompt")
    .addOption(new Option('--proxy', 'judge the tool calls to an MCP server on stdio').conflicts(['hook', 'http']));
  addHttpOptions(command, 'answer each POST to /decide on this port')
    .option('--log <file>', "append each decision, with its input and the policy's hash")
    .option('--no-warnings', 'do not print warnings; a hook never does')
    .option('--explain', 'add the line that decided')
    .option('--state <folder>', 'keep the history here, so that it outlives the process');
  addPolicyOptions(command).addHelpText('after', EXAMPLES).action(run);
}

async function run(file: string, server: string[], options: Options): Promise<void> {
  checkUsage(file, server, options);
  const access = accessOf(options, 'BRIKC_GUARD_TOKEN');
  const setting = loadSettingOf(options);
  const load = judgeLoader(file, setting, options);
  const explain = options.explain === true;
  if (options.http !== undefined) {
    const live = await watchPolicy(file, load);
    if (live === null) return;
    const stop = await (await import('../../guard/http.js')).guardHttp(live, explain, options.http, access);
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, stop);
    return;
  }
  const judge = (await load())?.judge;
  if (judge === undefined) return;
  if (options.proxy) await (await import('../../guard/proxy/relay.js')).guardProxy(judge, explain, server);
  else if (options.hook) guardHook(judge, { explain, approve: options.approve === true, ...setting.limits });
  else guardStream(judge, explain);
}
