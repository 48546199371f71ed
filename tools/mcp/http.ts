// MCP over Streamable HTTP. Every request gets a server of its own; only the workers are shared.
import { randomUUID } from 'node:crypto';
import type { LoggingLevel, McpServerFactory } from '@modelcontextprotocol/server';
import { createMcpHandler, toNodeHandler } from '../../host/bundled/mcp-server.js';
import { type Access, refuse } from '../../host/node/http-access.js';
import { listen } from '../../host/node/http-server.js';
import { MAX_MESSAGE_BYTES } from './limits.js';
import type { LogLevel } from './notifications.js';
import { type Call, createServer } from './server.js';
import type { Workers } from './workers.js';

const PATH = '/mcp';
const SESSION = 'mcp-session-id';

/** A session never says that it has ended, so beyond this many the oldest one's log level is forgotten. */
const MAX_LOGGING_SESSIONS = 1024;

/**
 * A newer client cancels a call by closing its request. One that opened with `initialize` sends another request, so
 * it is given a session id, whose only use is to tell its calls and its log level from those of other clients.
 */
function serversFor(workers: Workers): McpServerFactory {
  const cancellable = new Map<string, AbortController>();
  const levels = new Map<string, LoggingLevel>();
  const catalog = workers.toolbox?.catalog;
  return ({ requestInfo }) => {
    const session = requestInfo?.headers.get(SESSION);
    if (!session)
      return createServer((tool, input, { signal }, reporter) => workers.call(tool, input, signal, reporter), catalog);
    const keyOf = (id: unknown): string => JSON.stringify([session, id]);
    const logLevel: LogLevel = {
      get: () => levels.get(session),
      set(level) {
        levels.set(session, level);
        if (levels.size > MAX_LOGGING_SESSIONS) levels.delete([...levels.keys()][0]);
      },
    };
    const cancellably: Call = (tool, input, { id, signal }, reporter) => {
      const call = new AbortController();
      if (signal.aborted) call.abort();
      signal.addEventListener('abort', () => call.abort());
      cancellable.set(keyOf(id), call);
      return workers.call(tool, input, call.signal, reporter).finally(() => cancellable.delete(keyOf(id)));
    };
    const mcp = createServer(cancellably, catalog, logLevel);
    mcp.server.setNotificationHandler('notifications/cancelled', ({ params }) =>
      cancellable.get(keyOf(params.requestId))?.abort(),
    );
    return mcp;
  };
}

/** The result stops it. */
export async function serveOnHttp(workers: Workers, port: number, access: Access): Promise<() => void> {
  const limit = { maxRequestBodySize: MAX_MESSAGE_BYTES };
  const handler = createMcpHandler(serversFor(workers), limit);
  const answer = toNodeHandler(handler, limit);
  const stop = await listen({ name: 'brikc mcp', path: PATH, port, access }, (request, response) => {
    if (request.url?.split('?')[0] !== PATH) return void refuse(response, 404, `the MCP endpoint is ${PATH}`);
    // Newer clients name the method in a header, and have no sessions.
    if (!request.headers[SESSION] && !request.headers['mcp-method']) response.setHeader(SESSION, randomUUID());
    answer(request, response).catch(() => response.destroy());
  });
  return () => {
    stop();
    void handler.close();
    workers.close();
  };
}
