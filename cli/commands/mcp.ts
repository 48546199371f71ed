import type { Command } from 'commander';
import { SANDBOX_LIMITS } from '../../host/embed/limits.js';
import { accessOf, addHttpOptions, type HttpOptions } from '../http-options.js';
import { addLimitOptions, type LimitOptions, limitsOf } from '../limit-options.js';

const EXAMPLES = `
The tools check, fix, compile, run, test, verify, describe, annotate, audit, format and explain PCD.
A client's programs get no permissions, and the limits above for each run. See docs/mcp.md.

Over HTTP, clients must send the bearer token in BRIKC_MCP_TOKEN if it is set. Off loopback it must be.

Examples:
  {"mcpServers": {"brikc": {"command": "brikc", "args": ["mcp"]}}}    in a client's settings
  brikc mcp --http 8064                                               at http://127.0.0.1:8064/mcp`;

type Flags = LimitOptions & HttpOptions;

export function define(command: Command): void {
  command.description('Serve AI agents through the Model Context Protocol, on standard input and output or HTTP.');
  addHttpOptions(command, 'serve Streamable HTTP on this port');
  addLimitOptions(command, SANDBOX_LIMITS).addHelpText('after', EXAMPLES).action(run);
}

async function start(flags: Flags): Promise<() => void> {
  const access = accessOf(flags, 'BRIKC_MCP_TOKEN');
  const { Workers } = await import('../../tools/mcp/workers.js');
  const workers = new Workers(limitsOf(flags, SANDBOX_LIMITS));
  if (flags.http !== undefined)
    return (await import('../../tools/mcp/http.js')).serveOnHttp(workers, flags.http, access);
  if (process.stdin.isTTY) process.stderr.write('brikc mcp is waiting for a client; Ctrl-D ends it.\n');
  return (await import('../../tools/mcp/stdio.js')).serveOnStdio(workers);
}

async function run(flags: Flags): Promise<void> {
  const stop = await start(flags);
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, stop);
}
