// The protocol allows requests only between `initialize` and `shutdown`, which vscode-languageserver does not enforce.
import * as Lsp from 'vscode-languageserver';

export class Lifecycle {
  private phase: 'new' | 'serving' | 'shut down' = 'new';

  constructor(private readonly writer: Lsp.MessageWriter) {}

  get isServing(): boolean {
    return this.phase === 'serving';
  }

  /** Passes on the messages that are in turn. Any other request is refused, and any other notification dropped. */
  readonly handleMessage: Lsp.MessageStrategy['handleMessage'] = (message, next) => {
    const { method } = message as Partial<Lsp.RequestMessage>;
    const isInTurn = method === 'initialize' ? this.phase === 'new' : this.isServing;
    if (method === undefined || method === 'exit') return next(message);
    if (!isInTurn) return Lsp.Message.isRequest(message) ? this.refuse(message) : undefined;
    if (method === 'initialize') this.phase = 'serving';
    if (method === 'shutdown') this.phase = 'shut down';
    return next(message);
  };

  private refuse({ id }: Lsp.RequestMessage): Promise<void> {
    const error =
      this.phase === 'new'
        ? { code: Lsp.ErrorCodes.ServerNotInitialized, message: 'the first request must be initialize' }
        : { code: Lsp.ErrorCodes.InvalidRequest, message: `the server is already ${this.phase}` };
    const response: Lsp.ResponseMessage = { jsonrpc: '2.0', id, error };
    return this.writer.write(response);
  }
}
