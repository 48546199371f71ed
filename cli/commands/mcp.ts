import { type Command, InvalidArgumentError } from 'commander';
import { SANDBOX_LIMITS } from '../../host/embed/limits.js';
import { UsageError } from '../../host/errors.js';
import { addLimitOptions, type LimitOptions, limitsOf } from '../limit-options.js';

const EXAMPLES = `
The tools check, fix, compile, run, test, verify, describe, annotate, audit, format and explain PCD.
A client's programs get no permissions, and the limits above for each run. See docs/mcp.md.

Over HTTP, clients must send the bearer token in BRIKC_MCP_TOKEN if it is set. Off loopback it must be.

Examples:
  {"mcpServers": {"brikc": {"command": "brikc", "args": ["mcp"]}}}    in a client's settings
  brikc mcp --http 8064                                               at http://127.0.0.1:8064/mcp`;

interface Flags extends LimitOptions {
  http?: number;
  host?: string;
  allowHost?: string[];
}

function port(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('A port is a number up to 65535, or 0 for any free one.');
}

export function define(command: Command): void {
  command
    .description('Serve AI agents through the Model Context Protocol, on standard input and output or HTTP.')
    .option('--http <port>', 'serve Streamable HTTP on this port', port)
    .option('--host <address>', 'listen on this address (default: 127.0.0.1)')
    .option('--allow-host <name>', 'a further name that Host and Origin may have', (name, earlier: string[] = []) => [
      ...earlier,
      name,
    ]);
  addLimitOptions(command, SANDBOX_LIMITS).addHelpText('after', EXAMPLES).action(run);
}

async function start(flags: Flags): Promise<() => void> {
  const { http, host, allowHost } = flags;
  if (http === undefined && (host ?? allowHost) !== undefined)
    throw new UsageError('--host and --allow-host need --http');
  const { Workers } = await import('../../tools/mcp/workers.js');
  const workers = new Workers(limitsOf(flags, SANDBOX_LIMITS));
  if (http !== undefined) {
    const access = { host: host ?? '127.0.0.1', names: allowHost ?? [], token: process.env.BRIKC_MCP_TOKEN };
    return (await import('../../tools/mcp/http.js')).serveOnHttp(workers, http, access);
  }
  if (process.stdin.isTTY) process.stderr.write('brikc mcp is waiting for a client; Ctrl-D ends it.\n');
  return (await import('../../tools/mcp/stdio.js')).serveOnStdio(workers);
}

async function run(flags: Flags): Promise<void> {
  const stop = await start(flags);
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, stop);
}
