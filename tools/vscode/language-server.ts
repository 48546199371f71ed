// Keeps one `brikc lsp` running for all workspace folders.
import { window, workspace } from 'vscode';
import { LanguageClient } from 'vscode-languageclient/node.js';
import { brikcCommand, offerSettings, SETTING } from './brikc.js';
import type { Command } from './locate.js';

const DOCUMENTS = ['file', 'untitled'].map((scheme) => ({ scheme, language: 'pcd' }));

export class LanguageServer {
  readonly output = window.createOutputChannel('brikc');
  private client: LanguageClient | undefined;
  /** A client cannot be stopped while it starts, so each change waits for the one before. */
  private changing = Promise.resolve();

  restart(): Promise<void> {
    return (this.changing = this.stop().then(() => this.start()));
  }

  stop(): Promise<void> {
    return (this.changing = this.changing.then(async () => {
      const { client } = this;
      this.client = undefined;
      await client?.dispose().catch((error: Error) => this.output.appendLine(error.message));
    }));
  }

  private async start(): Promise<void> {
    if (!workspace.isTrusted) return;
    let found: Command;
    try {
      found = brikcCommand();
    } catch (error) {
      return void offerSettings((error as Error).message);
    }
    const server = { command: found.command, args: [...found.args, 'lsp'] };
    const line = [server.command, ...server.args].join(' ');
    this.output.appendLine(`Starting ${line}`);
    const client = new LanguageClient('brikc', 'brikc', server, {
      documentSelector: DOCUMENTS,
      outputChannel: this.output,
    });
    try {
      await client.start();
      this.client = client;
    } catch {
      void offerSettings(
        `"${line}" did not start. The "brikc" output has the reason. Check "${SETTING}", and that Node is 20.16 or newer.`,
      );
    }
  }
}
