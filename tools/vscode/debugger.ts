// Connects the editor's debugger to `brikc debug --dap`.
import { dirname } from 'node:path';
import * as vscode from 'vscode';
import { brikcCommand } from './brikc.js';

export const configurations: vscode.DebugConfigurationProvider = {
  /** Without a launch.json, F5 gives a configuration with no type. An error that is thrown here is shown. */
  resolveDebugConfiguration(folder, configuration) {
    if (configuration.program) return { cwd: folder?.uri.fsPath, ...configuration };
    const document = vscode.window.activeTextEditor?.document;
    if (document?.languageId !== 'pcd')
      throw new Error('Open the .pcd file to debug, or give "program" in launch.json.');
    if (document.uri.scheme !== 'file') throw new Error('Save this file before debugging it.');
    const program = document.uri.fsPath;
    const cwd = folder?.uri.fsPath ?? dirname(program);
    return { cwd, ...configuration, type: 'brikc', request: 'launch', name: configuration.name || 'brikc', program };
  },
};

export const adapters: vscode.DebugAdapterDescriptorFactory = {
  createDebugAdapterDescriptor({ workspaceFolder }) {
    const { command, args } = brikcCommand(workspaceFolder);
    return new vscode.DebugAdapterExecutable(command, [...args, 'debug', '--dap'], {
      cwd: workspaceFolder?.uri.fsPath,
    });
  },
};
