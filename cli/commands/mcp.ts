import type { Command } from 'commander';
import { SANDBOX_LIMITS } from '../../host/embed/limits.js';
import { UsageError } from '../../host/errors.js';
import type { Toolbox } from '../../tools/toolbox/toolbox.js';
import { accessOf, addHttpOptions, type HttpOptions } from '../http-options.js';
import { addLimitOptions, type LimitOptions, limitsOf } from '../limit-options.js';

const EXAMPLES = `
The tools check, fix, compile, run, test, verify, describe, annotate, audit, format and explain PCD,
and compare two policies.
A client's programs get no permissions, and the limits above for each run. See docs/mcp.md.

Over HTTP, clients must send the bearer token in BRIKC_MCP_TOKEN if it is set. Off loopback it must be.

Examples:
  {"mcpServers": {"brikc": {"command": "brikc", "args": ["mcp"]}}}    in a client's settings
  brikc mcp --tools servers.json --policy policy.pcd                  scripts may call those servers' tools
  brikc mcp --http 8064                                               at http://127.0.0.1:8064/mcp`;

interface Flags extends LimitOptions, HttpOptions {
  readonly tools?: string;
  readonly policy?: string;
}

export function define(command: Command): void {
  command
    .description('Serve AI agents through the Model Context Protocol, on standard input and output or HTTP.')
    .option('--tools <config>', 'let scripts call the MCP servers of an mcpServers file, as "tools/NAME.pcd"')
    .option('--policy <file>', 'with --tools, judge each call of a tool as guard does');
  addHttpOptions(command, 'serve Streamable HTTP on this port');
  addLimitOptions(command, SANDBOX_LIMITS).addHelpText('after', EXAMPLES).action(run);
}

async function toolboxOf({ tools, policy }: Flags): Promise<Toolbox | undefined> {
  if (tools === undefined && policy !== undefined) throw new UsageError('--policy needs --tools');
  if (policy === '-') throw new UsageError('the policy cannot come from standard input, which carries the protocol');
  if (tools === undefined) return undefined;
  const toolbox = await (await import('../../tools/toolbox/toolbox.js')).Toolbox.read(tools, policy);
  await toolbox.connect();
  return toolbox;
}

async function start(flags: Flags, toolbox: Toolbox | undefined): Promise<() => void> {
  const access = accessOf(flags, 'BRIKC_MCP_TOKEN');
  const { Workers } = await import('../../tools/mcp/workers.js');
  const workers = new Workers(limitsOf(flags, SANDBOX_LIMITS), toolbox);
  if (flags.http !== undefined)
    return (await import('../../tools/mcp/http.js')).serveOnHttp(workers, flags.http, access);
  if (process.stdin.isTTY) process.stderr.write('brikc mcp is waiting for a client; Ctrl-D ends it.\n');
  return (await import('../../tools/mcp/stdio.js')).serveOnStdio(workers);
}

async function run(flags: Flags): Promise<void> {
  const toolbox = await toolboxOf(flags);
  const stop = await start(flags, toolbox).catch(async (error: unknown) => {
    await toolbox?.close();
    throw error;
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, stop);
}
