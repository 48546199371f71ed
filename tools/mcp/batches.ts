// JSON-RPC batches, which version 2025-03-26 of MCP requires a server to take: the answers to an array of messages go
// back together, in one array.
import type * as Mcp from '@modelcontextprotocol/server';

interface Batch {
  readonly awaited: unknown[];
  readonly answers: Mcp.JSONRPCMessage[];
}

export class Batches {
  private readonly open = new Set<Batch>();

  /** Gives what to write now. `refusals` answer the members that are no messages. */
  begin(awaited: unknown[], refusals: Mcp.JSONRPCMessage[]): Mcp.JSONRPCMessage[] | undefined {
    return this.review({ awaited, answers: refusals });
  }

  /** Gives what to write now, if anything. A request that was cancelled has no `answer`. */
  settle(id: unknown, answer?: Mcp.JSONRPCMessage): Mcp.JSONRPCMessage | Mcp.JSONRPCMessage[] | undefined {
    const batch = [...this.open].find(({ awaited }) => awaited.includes(id));
    if (batch === undefined) return answer;
    batch.awaited.splice(batch.awaited.indexOf(id), 1);
    if (answer) batch.answers.push(answer);
    return this.review(batch);
  }

  /** The answers that are still held back, for when the rest will never come. */
  abandon(): Mcp.JSONRPCMessage[][] {
    return [...this.open].map(({ answers }) => answers).filter((answers) => answers.length > 0);
  }

  private review(batch: Batch): Mcp.JSONRPCMessage[] | undefined {
    if (batch.awaited.length > 0) return void this.open.add(batch);
    this.open.delete(batch);
    return batch.answers.length > 0 ? batch.answers : undefined;
  }
}
