// Starts `brikc mcp` and connects the SDK's own client to it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { expect } from 'vitest';
import { ROOT } from '../../support/cases.js';
import { BRIKC } from '../../support/cli.js';

export const SPIN = 'PC spin { let n = 0; while true { let n = n ^ 1; } OUTPUT n; }';
export const UNLIMITED = ['--max-steps', 'none', '--timeout', 'none'];

/** A `legacy` client opens with `initialize`. */
async function connect(transport, era) {
  const mode = era === 'legacy' ? 'legacy' : { pin: '2026-07-28' };
  const client = new Client({ name: 'test', version: '1' }, { versionNegotiation: { mode } });
  await client.connect(transport);
  // From now on, the client checks each result against its tool's schema.
  await client.listTools();
  const raw = (tool, input, options) =>
    client.callTool({ name: `brikc_${tool}`, arguments: input }, { timeout: 240_000, ...options });
  return {
    client,
    raw,
    async call(tool, input) {
      const { isError, content, structuredContent } = await raw(tool, input);
      expect(isError, content[0].text).toBeFalsy();
      expect(JSON.stringify(structuredContent)).toBe(content[0].text);
      return structuredContent;
    },
    /** The message of a call that must fail. */
    async refusal(tool, input) {
      const { isError, content } = await raw(tool, input);
      expect(isError).toBe(true);
      return content[0].text;
    },
    close: () => client.close(),
  };
}

export function overStdio(era, flags = []) {
  const env = { PATH: process.env.PATH, NODE_V8_COVERAGE: process.env.NODE_V8_COVERAGE ?? '', SECRET: 'hidden' };
  const args = [BRIKC, 'mcp', ...flags];
  return connect(new StdioClientTransport({ command: process.execPath, args, env, cwd: ROOT }), era);
}

/** On a free port of the loopback address. */
export async function startHttp(flags = [], token = undefined) {
  const env = { ...process.env, BRIKC_MCP_TOKEN: token };
  const child = spawn(process.execPath, [BRIKC, 'mcp', '--http', '0', ...flags], {
    env,
    stdio: ['ignore', 'inherit', 'pipe'],
  });
  const exited = once(child, 'exit');
  const [line] = await once(createInterface(child.stderr), 'line');
  const url = new URL(/http:\/\/127\.0\.0\.1:\d+\/mcp/.exec(line)[0]);
  const requestInit = { headers: token ? { authorization: `Bearer ${token}` } : {} };
  return {
    url,
    connect: (era) => connect(new StreamableHTTPClientTransport(url, { requestInit }), era),
    stop() {
      child.kill('SIGTERM');
      return exited;
    },
  };
}

export async function overHttp(era, flags) {
  const server = await startHttp(flags);
  const session = await server.connect(era);
  return { ...session, close: () => session.close().then(server.stop) };
}
