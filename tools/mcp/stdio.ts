// MCP on standard input and output. It replaces the SDK's own transport, which ends the session at a message that is
// too long, does not reply to a malformed one, and drops the calls in progress when the input ends. This transport
// sends a reply in each of those cases.
import type * as Mcp from '@modelcontextprotocol/server';
import {
  INVALID_REQUEST,
  isJSONRPCRequest,
  PARSE_ERROR,
  parseJSONRPCMessage,
  serveStdio,
} from '../../host/bundled/mcp-server.js';
import { LineEnds } from '../../host/node/line-ends.js';
import { Batches } from './batches.js';
import { MAX_MESSAGE_BYTES } from './limits.js';
import { type Call, createServer } from './server.js';
import type { Workers } from './workers.js';

/** How long calls may go on after the input has ended, as it does at once in `cat calls | brikc mcp`. */
const LINGER_MILLISECONDS = 10_000;

/** The answers to a batch are all held in memory until the last is ready. */
const MAX_BATCH = 100;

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

async function write(sent: object | undefined): Promise<void> {
  if (sent) await new Promise((written) => process.stdout.write(`${JSON.stringify(sent)}\n`, written));
}

function messageIn(value: unknown): Mcp.JSONRPCMessage | undefined {
  try {
    return parseJSONRPCMessage(value);
  } catch {
    return undefined;
  }
}

/** A subscription is answered only when it ends. */
function awaitsAnswer(message: Mcp.JSONRPCMessage): message is Mcp.JSONRPCRequest {
  return isJSONRPCRequest(message) && message.method !== 'subscriptions/listen';
}

class LineTransport implements Mcp.Transport {
  onmessage?: (message: Mcp.JSONRPCMessage) => void;
  onclose?: () => void;
  private pieces: Buffer[] = [];
  private length = 0;
  private readonly ends = new LineEnds();
  private readonly unanswered = new Set<unknown>();
  private readonly batches = new Batches();
  private state: 'open' | 'lingering' | 'closed' = 'open';

  constructor(private readonly closed: () => void) {}

  async start(): Promise<void> {
    process.stdin.on('data', (chunk: Buffer) => this.receive(chunk));
    process.stdin.on('end', () => this.linger());
    for (const stream of [process.stdin, process.stdout]) stream.on('error', () => void this.close());
  }

  async send(message: Mcp.JSONRPCMessage): Promise<void> {
    await ('method' in message ? write(message) : this.answer(message.id, message));
  }

  async close(): Promise<void> {
    if (this.state === 'closed') return;
    this.state = 'closed';
    process.stdin.destroy();
    await Promise.all(this.batches.abandon().map(write));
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
      return this.refuse(line, INVALID_REQUEST, `the message has ${length} bytes; the limit is ${MAX_MESSAGE_BYTES}`);
    }
    const text = line.toString().trim();
    if (text === '') return;
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch (error) {
      return this.refuse(line, PARSE_ERROR, `the line is not JSON: ${(error as Error).message}`);
    }
    if (Array.isArray(value) && value.length > 0) return this.receiveBatch(value);
    const message = messageIn(value);
    if (message) this.deliver(message);
    else this.refuse(line, INVALID_REQUEST, 'the line is not a JSON-RPC 2.0 message');
  }

  private receiveBatch(members: unknown[]): void {
    if (members.length > MAX_BATCH)
      return this.refuse(Buffer.of(), INVALID_REQUEST, `a batch may hold at most ${MAX_BATCH} messages`);
    const parsed = members.map(messageIn);
    const refusals = members.flatMap((member, at): Mcp.JSONRPCMessage[] => {
      if (parsed[at]) return [];
      const { id } = Object(member) as { id?: unknown };
      const error = {
        code: INVALID_REQUEST,
        message: `member ${at + 1} of the batch is not a JSON-RPC 2.0 message`,
      };
      return [{ jsonrpc: '2.0', id: typeof id === 'string' || typeof id === 'number' ? id : undefined, error }];
    });
    const messages = parsed.filter((message) => message !== undefined);
    const awaited = messages.filter(awaitsAnswer).map(({ id }) => id);
    void write(this.batches.begin(awaited, refusals));
    for (const message of messages) this.deliver(message);
  }

  private deliver(message: Mcp.JSONRPCMessage): void {
    if (awaitsAnswer(message)) this.unanswered.add(message.id);
    this.onmessage?.(message);
    if ('method' in message && message.method === 'notifications/cancelled')
      void this.answer(message.params?.requestId);
  }

  private async answer(id: unknown, message?: Mcp.JSONRPCMessage): Promise<void> {
    await write(this.batches.settle(id, message));
    this.settle(id);
  }

  private refuse(line: Buffer, code: number, message: string): void {
    void write({ jsonrpc: '2.0', id: idIn(line), error: { code, message } });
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
  const call: Call = (tool, input, { signal }, reporter) => workers.call(tool, input, signal, reporter);
  serveStdio(() => createServer(call, workers.toolbox?.catalog), { transport });
  return () => void transport.close();
}
