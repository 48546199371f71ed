// MCP over Streamable HTTP. Every request gets a server of its own; only the workers are shared.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer as createHttpServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { toNodeHandler } from '@modelcontextprotocol/node';
import { createMcpHandler, type McpServerFactory } from '@modelcontextprotocol/server';
import { UsageError } from '../../host/errors.js';
import { codeOf } from '../../host/node/system-error.js';
import { type Access, gateFor, hostName, refuse } from './access.js';
import { MAX_MESSAGE_BYTES } from './limits.js';
import { createServer } from './server.js';
import type { Workers } from './workers.js';

const PATH = '/mcp';
const SESSION = 'mcp-session-id';
const MAX_CONNECTIONS = 512;

/** For a request to arrive, not to be answered. */
const REQUEST_MILLISECONDS = 30_000;

/**
 * A newer client cancels a call by closing its request. One that opened with `initialize` sends another request, so
 * it is given a session id, whose only use is to tell its calls from those of other clients.
 */
function serversFor(workers: Workers): McpServerFactory {
  const cancellable = new Map<string, AbortController>();
  return ({ requestInfo }) => {
    const session = requestInfo?.headers.get(SESSION);
    if (!session) return createServer((tool, input, { signal }) => workers.call(tool, input, signal));
    const keyOf = (id: unknown): string => JSON.stringify([session, id]);
    const mcp = createServer((tool, input, { id, signal }) => {
      const call = new AbortController();
      if (signal.aborted) call.abort();
      signal.addEventListener('abort', () => call.abort());
      cancellable.set(keyOf(id), call);
      return workers.call(tool, input, call.signal).finally(() => cancellable.delete(keyOf(id)));
    });
    mcp.server.setNotificationHandler('notifications/cancelled', ({ params }) =>
      cancellable.get(keyOf(params.requestId))?.abort(),
    );
    return mcp;
  };
}

function cannotListen(error: unknown, host: string, port: number): UsageError {
  const reasons: Partial<Record<string, string>> = {
    EADDRINUSE: 'the port is in use; choose another, or 0 for any free one',
    EACCES: 'permission denied',
    EADDRNOTAVAIL: 'that is no address of this machine',
  };
  return new UsageError(
    `cannot listen on ${hostName(host)}:${port}: ${reasons[codeOf(error) ?? ''] ?? (error as Error).message}`,
  );
}

/** The result stops it. */
export async function serveOnHttp(workers: Workers, port: number, access: Access): Promise<() => void> {
  const admits = gateFor(access);
  const limit = { maxRequestBodySize: MAX_MESSAGE_BYTES };
  const handler = createMcpHandler(serversFor(workers), limit);
  const answer = toNodeHandler(handler, limit);
  const server = createHttpServer({ requestTimeout: REQUEST_MILLISECONDS }, (request, response) => {
    if (!admits(request, response)) return;
    if (request.url?.split('?')[0] !== PATH) return void refuse(response, 404, `the MCP endpoint is ${PATH}`);
    // Newer clients name the method in a header, and have no sessions.
    if (!request.headers[SESSION] && !request.headers['mcp-method']) response.setHeader(SESSION, randomUUID());
    answer(request, response).catch(() => response.destroy());
  });
  server.maxConnections = MAX_CONNECTIONS;
  await once(server.listen(port, access.host), 'listening').catch((error: unknown) => {
    throw cannotListen(error, access.host, port);
  });
  const url = `http://${hostName(access.host)}:${(server.address() as AddressInfo).port}${PATH}`;
  process.stderr.write(`brikc mcp is listening on ${url}${access.token === undefined ? '' : ' and wants its token'}\n`);
  return () => {
    server.close();
    server.closeAllConnections();
    void handler.close();
    workers.close();
  };
}
