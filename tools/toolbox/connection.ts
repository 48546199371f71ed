// One tool server, through the official client. The client is loaded late, so that `brikc run` does not carry it.
import type * as Sdk from '@modelcontextprotocol/client';
import type * as Bundled from '../../host/bundled/mcp-client.js';
import { messageOf } from '../../host/embed/exchange.js';
import { UsageError } from '../../host/errors.js';
import { loadPackageLater } from '../../host/node/load-later.js';
import { packagePath, packageVersion } from '../../host/node/package.js';
import { codeOf } from '../../host/node/system-error.js';
import { Fault } from '../../vm/fault.js';
import type { ServerConfig } from './config.js';
import { linesOf, plain } from './text.js';

export interface CallOptions {
  milliseconds: number;
  signal: AbortSignal;
  onProgress?: (message: string) => void;
}

/** `npx` may have to fetch the server first. */
const START_MILLISECONDS = 60_000;
const MAX_TIMER_MILLISECONDS = 2 ** 31 - 1;

/** Shorter than the SDK's, so that a server is gone before our own client loses patience and kills this process. */
const GRACE_MILLISECONDS = 750;

/** This much of the end of a server's standard error is kept, to show if it does not start. */
const LAST_WORDS = 2000;

function sdk(): typeof Bundled {
  return loadPackageLater(packagePath('dist/host/bundled/mcp-client.cjs'));
}

function isTimeout(error: unknown): boolean {
  return error instanceof sdk().SdkError && error.code === sdk().SdkErrorCode.RequestTimeout;
}

export class Connection {
  private session: Promise<Sdk.Client> | undefined;
  private transport: Sdk.Transport | undefined;
  private pid: number | null = null;
  private lastWords = '';

  constructor(readonly config: ServerConfig) {}

  /** Starts the server. Throws a `UsageError`. */
  async listTools(): Promise<Sdk.Tool[]> {
    try {
      const client = await (this.session = this.connect());
      if (!client.getServerCapabilities()?.tools) return [];
      return (await client.listTools(undefined, { timeout: START_MILLISECONDS })).tools;
    } catch (error) {
      const lines = linesOf(this.lastWords).filter((line) => line !== '' && !/^\s+at /.test(line));
      throw new UsageError([this.cannotStart(error), ...lines].join('\n  | '));
    }
  }

  /** Throws a `Fault`. The call that finds the server gone fails, and the next one starts it again. */
  async call(tool: Sdk.Tool, input: Record<string, unknown>, options: CallOptions): Promise<Sdk.CallToolResult> {
    const { milliseconds, signal, onProgress } = options;
    const session = (this.session ??= this.connect());
    const gone = (message: string): Fault => {
      if (this.session === session) this.session = undefined;
      return new Fault('F_IO', message);
    };
    const client = await session.catch((error: unknown) => Promise.reject(gone(this.cannotStart(error))));
    const name = plain(tool.name);
    try {
      return await client.callTool(
        { name: tool.name, arguments: input },
        {
          toolDefinition: tool,
          timeout: Math.min(milliseconds, MAX_TIMER_MILLISECONDS),
          signal,
          onprogress:
            onProgress &&
            (({ progress, total, message }) => onProgress(message ?? `${progress}${total ? ` of ${total}` : ''}`)),
        },
      );
    } catch (error) {
      if (signal.aborted) throw new Fault('F_LIMIT', `the call of ${name} was cancelled`);
      if (client.transport === undefined) throw gone(`${this.title} ended before it answered ${name}`);
      if (isTimeout(error))
        throw new Fault('F_LIMIT', `${name} has not answered within the time limit of ${milliseconds} ms`);
      if (error instanceof sdk().ProtocolError || 'command' in this.config)
        throw new Fault('F_IO', `${name} failed: ${plain(messageOf(error))}`);
      // A server over HTTP does not say that it has ended, or forgotten the session.
      await client.close();
      throw gone(`${this.title} could not be asked for ${name}: ${plain(messageOf(error))}`);
    }
  }

  /** Closes the server's input; one that stays gets SIGTERM, and then SIGKILL. */
  async close(): Promise<void> {
    const timers = [
      setTimeout(() => this.kill('SIGTERM'), GRACE_MILLISECONDS),
      setTimeout(() => this.kill('SIGKILL'), 2 * GRACE_MILLISECONDS),
    ];
    try {
      await this.transport?.close();
    } finally {
      timers.forEach(clearTimeout);
    }
  }

  kill(signal: NodeJS.Signals): void {
    try {
      if (this.pid !== null) process.kill(this.pid, signal);
    } catch {
      // It has just ended.
    }
  }

  private get title(): string {
    return `the tool server ${plain(this.config.name)}`;
  }

  private cannotStart(error: unknown): string {
    const { config, title } = this;
    if (isTimeout(error)) return `${title} has not answered within ${START_MILLISECONDS / 1000} s of its start`;
    if ('url' in config) return `cannot connect to ${title}: ${plain(messageOf((error as Error).cause ?? error))}`;
    if (codeOf(error) !== 'ENOENT') return `cannot start ${title}: ${plain(messageOf(error))}`;
    return `cannot start ${title}: there is no command ${config.command}${config.cwd ? ` or no folder ${config.cwd}` : ''}`;
  }

  /** Asking first which versions a server speaks would start each one twice, so only one that refuses is asked. */
  private async connect(mode: 'legacy' | 'auto' = 'legacy'): Promise<Sdk.Client> {
    const client = new (sdk().Client)({ name: 'brikc', version: packageVersion() }, { versionNegotiation: { mode } });
    const transport = (this.transport = this.newTransport());
    try {
      await client.connect(transport, { timeout: START_MILLISECONDS });
      return client;
    } catch (error) {
      await transport.close();
      const isRefused = error instanceof sdk().ProtocolError || error instanceof sdk().SdkHttpError;
      if (mode === 'legacy' && isRefused) return this.connect('auto');
      throw error;
    }
  }

  private newTransport(): Sdk.Transport {
    const { config } = this;
    if ('url' in config)
      return new (sdk().StreamableHTTPClientTransport)(config.url, { requestInit: { headers: config.headers } });
    const transport = new (sdk().StdioClientTransport)({ ...config, stderr: 'pipe' });
    transport.stderr?.on('data', (text) => (this.lastWords = `${this.lastWords}${text}`.slice(-LAST_WORDS)));
    // The transport forgets its process as soon as it begins to close it.
    const start = transport.start.bind(transport);
    transport.start = async () => {
      await start();
      this.pid = transport.pid;
    };
    transport.onclose = () => void (this.transport === transport && (this.pid = null));
    return transport;
  }
}
