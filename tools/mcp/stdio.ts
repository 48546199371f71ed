// MCP on standard input and output. It replaces the SDK's own transport, which ends the session at a message that is
// too long, does not reply to a malformed one, and drops the calls in progress when the input ends. This transport
// sends a reply in each of those cases.
import * as Mcp from '@modelcontextprotocol/server';
import { serveStdio } from '@modelcontextprotocol/server/stdio';
import { LineEnds } from '../../host/node/line-ends.js';
import { MAX_MESSAGE_BYTES } from './limits.js';
import { createServer } from './server.js';
import type { Workers } from './workers.js';

/** How long calls may go on after the input has ended, as it does at once in `cat calls | brikc mcp`. */
const LINGER_MILLISECONDS = 10_000;

/** Of a line that is too long, this much of each end is kept. */
const EDGE = 256;

const ID = String.raw`"id"\s*:\s*(-?\d{1,15}|"[\w .:-]*")\s*`;
const OTHER = String.raw`"(?:jsonrpc|method)"\s*:\s*"[^"]*"\s*`;
const ID_AT_EDGE = new RegExp(String.raw`^\s*\{\s*(?:${OTHER},\s*)*${ID},|,\s*${ID}(?:,\s*${OTHER})*\}\s*$`);

/** The id of a message that cannot be read, if it stands before or after the parameters. */
function idIn(line: Buffer): Mcp.RequestId | undefined {
  const edges = line.length > 2 * EDGE ? Buffer.concat([line.subarray(0, EDGE), line.subarray(-EDGE)]) : line;
  const match = ID_AT_EDGE.exec(edges.toString());
  const id = match?.[1] ?? match?.[2];
  return id?.startsWith('"') ? id.slice(1, -1) : id === undefined ? undefined : Number(id);
}

class LineTransport implements Mcp.Transport {
  onmessage?: (message: Mcp.JSONRPCMessage) => void;
  onclose?: () => void;
  private pieces: Buffer[] = [];
  private length = 0;
  private readonly ends = new LineEnds();
  private readonly unanswered = new Set<unknown>();
  private state: 'open' | 'lingering' | 'closed' = 'open';

  constructor(private readonly closed: () => void) {}

  async start(): Promise<void> {
    process.stdin.on('data', (chunk: Buffer) => this.receive(chunk));
    process.stdin.on('end', () => this.linger());
    for (const stream of [process.stdin, process.stdout]) stream.on('error', () => void this.close());
  }

  async send(message: Mcp.JSONRPCMessage): Promise<void> {
    await new Promise((written) => process.stdout.write(`${JSON.stringify(message)}\n`, written));
    if (!('method' in message)) this.settle(message.id);
  }

  async close(): Promise<void> {
    if (this.state === 'closed') return;
    this.state = 'closed';
    process.stdin.destroy();
    this.onclose?.();
    this.closed();
  }

  private receive(chunk: Buffer): void {
    let from = 0;
    for (let end = this.ends.next(chunk, 0); end > 0; end = this.ends.next(chunk, (from = end))) {
      this.keep(chunk.subarray(from, end - 1));
      this.endLine();
    }
    this.keep(chunk.subarray(from));
  }

  private keep(piece: Buffer): void {
    this.pieces.push(piece);
    this.length += piece.length;
    if (this.length <= MAX_MESSAGE_BYTES) return;
    const all = Buffer.concat(this.pieces);
    this.pieces = [all.subarray(0, EDGE), all.subarray(-EDGE)];
  }

  private endLine(): void {
    const [line, length] = [Buffer.concat(this.pieces), this.length];
    [this.pieces, this.length] = [[], 0];
    if (length > MAX_MESSAGE_BYTES) {
      return this.refuse(
        line,
        Mcp.INVALID_REQUEST,
        `the message has ${length} bytes; the limit is ${MAX_MESSAGE_BYTES}`,
      );
    }
    const text = line.toString().trim();
    if (text === '') return;
    let message: Mcp.JSONRPCMessage;
    try {
      message = Mcp.deserializeMessage(text);
    } catch (error) {
      return error instanceof SyntaxError
        ? this.refuse(line, Mcp.PARSE_ERROR, `the line is not JSON: ${error.message}`)
        : this.refuse(line, Mcp.INVALID_REQUEST, 'the line is not a JSON-RPC 2.0 message');
    }
    if (Mcp.isJSONRPCRequest(message) && message.method !== 'subscriptions/listen') this.unanswered.add(message.id);
    this.onmessage?.(message);
    if ('method' in message && message.method === 'notifications/cancelled') this.settle(message.params?.requestId);
  }

  private refuse(line: Buffer, code: number, message: string): void {
    void this.send({ jsonrpc: '2.0', id: idIn(line), error: { code, message } });
  }

  private linger(): void {
    this.endLine();
    this.state = 'lingering';
    setTimeout(() => void this.close(), LINGER_MILLISECONDS).unref();
    this.settle(undefined);
  }

  private settle(id: unknown): void {
    this.unanswered.delete(id);
    if (this.state === 'lingering' && this.unanswered.size === 0) void this.close();
  }
}

/** The result stops it. */
export function serveOnStdio(workers: Workers): () => void {
  const transport = new LineTransport(() => workers.close());
  serveStdio(() => createServer((tool, input, { signal }) => workers.call(tool, input, signal)), { transport });
  return () => void transport.close();
}
