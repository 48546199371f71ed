// The one way in which the extension gets a command to run, so that nothing runs in a workspace that is not trusted.
import { commands, window, workspace, type WorkspaceFolder } from 'vscode';
import { type Command, locateBrikc } from './locate.js';

export const SETTING = 'brikc.path';

/** `preferred` is searched before the other folders. Throws an error that tells the user what to do. */
export function brikcCommand(preferred?: WorkspaceFolder): Command {
  if (!workspace.isTrusted)
    throw new Error('brikc runs only in a trusted workspace. See "Workspaces: Manage Workspace Trust".');
  const folders = [...(preferred ? [preferred] : []), ...(workspace.workspaceFolders ?? [])].map(({ uri }) => uri);
  const setting = workspace.getConfiguration(undefined, folders[0]).get<string>(SETTING) ?? '';
  return locateBrikc(
    setting.trim(),
    folders.filter(({ scheme }) => scheme === 'file').map(({ fsPath }) => fsPath),
  );
}

export async function offerSettings(message: string): Promise<void> {
  if (await window.showErrorMessage(message, 'Open Settings'))
    await commands.executeCommand('workbench.action.openSettings', SETTING);
}
