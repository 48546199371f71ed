// The tool servers of `--tools`. A script's call passes three stations: script.ts checks its arguments in the process
// that runs the script, this file asks the policy, and connection.ts asks the server.
import type { CallToolResult, Tool } from '@modelcontextprotocol/client';
import { messageOf } from '../../host/embed/exchange.js';
import { Fault } from '../../vm/fault.js';
import { type Catalog, catalogOf } from './catalog.js';
import { readConfig } from './config.js';
import { type CallOptions, Connection } from './connection.js';
import { type CallJudge, loadCallJudge } from './policy.js';
import type { ToolAnswer, ToolCall } from './script.js';
import { linesOf, plain } from './text.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const LINGER_MILLISECONDS = 500;

/** The children of a server that has ended could keep this process alive, by holding its pipes. */
export function exitSoon(): void {
  setTimeout(() => process.stdout.write('', () => process.exit()), LINGER_MILLISECONDS).unref();
}

/** A part that is no text, such as an image, is a line of JSON. */
function textOf({ content }: CallToolResult): string {
  return content.map((part) => (part.type === 'text' ? part.text : JSON.stringify(part))).join('\n');
}

export class Toolbox {
  catalog: Catalog = catalogOf([]);
  private readonly routes = new Map<string, { connection: Connection; tool: Tool }>();
  private waits = 0;
  private readonly onSignal = (signal: NodeJS.Signals): void => {
    this.kill();
    process.off(signal, this.onSignal);
    process.kill(process.pid, signal);
  };

  private constructor(
    private readonly connections: readonly Connection[],
    private readonly judge: CallJudge | undefined,
  ) {
    process.on('exit', () => this.kill());
  }

  /** Reads both files, and starts nothing yet. Throws a `UsageError`. */
  static async read(config: string, policy: string | undefined): Promise<Toolbox> {
    const connections = readConfig(config).map((server) => new Connection(server));
    return new Toolbox(connections, policy === undefined ? undefined : await loadCallJudge(policy));
  }

  /** If one server does not start, this stops the others and throws a `UsageError`. */
  async connect(): Promise<void> {
    const { connections } = this;
    const lists = await this.killingOnSignal(Promise.all(connections.map((each) => each.listTools()))).catch(
      (error: unknown) => this.close().then(() => Promise.reject(error as Error)),
    );
    this.catalog = catalogOf(connections.map(({ config }, at) => ({ name: config.name, tools: lists[at] })));
    const routes = connections.flatMap((connection, at) => lists[at].map((tool) => ({ connection, tool })));
    this.catalog.entries.forEach((entry, at) => this.routes.set(entry.function, routes[at]));
  }

  async call(call: ToolCall, options: CallOptions): Promise<ToolAnswer> {
    try {
      return { value: await this.resultOf(call, options) };
    } catch (error) {
      return { code: error instanceof Fault ? error.code : 'F_IO', message: messageOf(error) };
    }
  }

  /**
   * A signal's usual effect would leave a busy server behind. A handler cannot run while a script computes, so it is
   * set only for the length of a wait.
   */
  async killingOnSignal<T>(waiting: Promise<T>): Promise<T> {
    if (this.waits++ === 0) for (const signal of SIGNALS) process.on(signal, this.onSignal);
    try {
      return await waiting;
    } finally {
      if (--this.waits === 0) for (const signal of SIGNALS) process.off(signal, this.onSignal);
    }
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.connections.map((each) => each.close()));
  }

  private kill(): void {
    for (const connection of this.connections) connection.kill('SIGKILL');
  }

  private async resultOf({ function: name, input }: ToolCall, options: CallOptions): Promise<unknown> {
    const route = this.routes.get(name);
    if (route === undefined) throw new Fault('F_DENIED', `there is no tool ${name}`);
    const { connection, tool } = route;
    const verdict = this.judge?.({ tool_name: tool.name, tool_input: input, server: connection.config.name });
    if (verdict !== undefined && verdict.decision !== 'allow') {
      const what = verdict.decision === 'ask' ? `asks about ${name}, and a script has nobody to ask` : `blocks ${name}`;
      throw new Fault('F_DENIED', `the policy ${what}: ${plain(verdict.reason)}`);
    }
    const result = await connection.call(tool, input, options);
    if (result.isError) throw new Fault('F_IO', linesOf(textOf(result)).join('\n') || `${name} failed`);
    return result.structuredContent === undefined ? textOf(result) : result.structuredContent;
  }
}
