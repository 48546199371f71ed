// Progress and log messages about one call. A client gets only those that it has asked for.
import type { LoggingLevel, ServerContext } from '@modelcontextprotocol/server';
import { LOG_LEVEL_META_KEY } from '../../host/bundled/mcp-server.js';
import { messageOf } from '../../host/embed/exchange.js';

export interface Reporter {
  progress(message: string): void;
  log(level: LoggingLevel, message: string): void;
}

/** What a client set with `logging/setLevel`. A newer client gives its level with each request. */
export interface LogLevel {
  get(): LoggingLevel | undefined;
  set(level: LoggingLevel): void;
}

const LEVELS: readonly unknown[] = ['debug', 'info', 'notice', 'warning', 'error', 'critical', 'alert', 'emergency'];

/** Clients may wait longer for a call that shows progress. */
const HEARTBEAT_MILLISECONDS = 2000;

export function ownLogLevel(): LogLevel {
  let current: LoggingLevel | undefined;
  return { get: () => current, set: (level) => (current = level) };
}

export async function reporting<T>(
  tool: string,
  request: ServerContext['mcpReq'],
  logLevel: LogLevel,
  work: (reporter: Reporter) => Promise<T>,
): Promise<T> {
  const progressToken = request._meta?.progressToken;
  const least = (request.envelope as Record<string, unknown> | undefined)?.[LOG_LEVEL_META_KEY] ?? logLevel.get();
  const started = Date.now();
  let progress = 0;
  let isOver = false;
  // A client that has gone misses nothing.
  const notify = (notification: Parameters<typeof request.notify>[0]): void => {
    if (!isOver && !request.signal.aborted) request.notify(notification).catch(() => {});
  };
  const reporter: Reporter = {
    progress(message) {
      if (progressToken === undefined) return;
      notify({ method: 'notifications/progress', params: { progressToken, progress: progress++, message } });
    },
    log(level, data) {
      if (least === undefined || LEVELS.indexOf(level) < LEVELS.indexOf(least)) return;
      notify({ method: 'notifications/message', params: { level, logger: 'brikc', data } });
    },
  };
  const beat = (): void => reporter.progress(`${tool} has taken ${Math.round((Date.now() - started) / 1000)} s`);
  const heartbeat = setInterval(beat, HEARTBEAT_MILLISECONDS).unref();
  reporter.progress(`${tool} has started`);
  try {
    const result = await work(reporter);
    reporter.log('debug', `${tool} took ${Date.now() - started} ms`);
    return result;
  } catch (error) {
    reporter.log('error', `${tool} failed: ${messageOf(error)}`);
    throw error;
  } finally {
    isOver = true;
    clearInterval(heartbeat);
  }
}
