// The VS Code extension. It holds no compiler: it starts the user's own brikc, so the two never differ in version.
// manifest.json declares what it adds to the editor, and pack.js bundles it.
import { commands, debug, type ExtensionContext, workspace } from 'vscode';
import { SETTING } from './brikc.js';
import { adapters, configurations } from './debugger.js';
import { LanguageServer } from './language-server.js';

let server: LanguageServer | undefined;

export function activate({ subscriptions }: ExtensionContext): void {
  const started = (server = new LanguageServer());
  const restart = (): Promise<void> => started.restart();
  subscriptions.push(
    started.output,
    commands.registerCommand('brikc.restart', restart),
    workspace.onDidGrantWorkspaceTrust(restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration(SETTING) && restart()),
    debug.registerDebugConfigurationProvider('brikc', configurations),
    debug.registerDebugAdapterDescriptorFactory('brikc', adapters),
  );
  // Not awaited, so that the debugger does not wait for the language server.
  void restart();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
