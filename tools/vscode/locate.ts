// Finds brikc, and says how to start it without a shell.
import { accessSync, constants, realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, isAbsolute, join, resolve } from 'node:path';

export interface Command {
  command: string;
  args: string[];
}

const IS_WINDOWS = process.platform === 'win32';
const LAUNCHER = 'brikc/dist/cli/launch.cjs';

function isFile(path: string, mode = constants.R_OK): boolean {
  try {
    accessSync(path, mode);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** A relative entry would depend on the folder that the editor happened to start in. */
function onPath(name: string): string | undefined {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .filter((folder) => isAbsolute(folder))
    .flatMap((folder) => (IS_WINDOWS ? ['.exe', '.cmd', ''] : ['']).map((suffix) => join(folder, name + suffix)))
    .find((path) => isFile(path, constants.X_OK));
}

/** On Windows, npm installs a script that only a shell can run. The package is beside it, or beside its `.bin`. */
function behindShim(path: string): string {
  if (!(IS_WINDOWS ? /brikc(\.cmd|\.ps1)?$/i : /\.cmd$/).test(path)) return path;
  return (
    ['node_modules', '..'].map((folder) => join(dirname(path), folder, LAUNCHER)).find((each) => isFile(each)) ?? path
  );
}

function commandFor(path: string): Command {
  const file = realpathSync(behindShim(path));
  if (!/\.[cm]?js$/.test(file)) {
    if (isFile(file, constants.X_OK)) return { command: path, args: [] };
    throw new Error(`${path} is not a program. Set "brikc.path" to the brikc command, or clear it.`);
  }
  // The editor's own Node may be too old for brikc.
  const node = onPath('node');
  if (node) return { command: node, args: [file] };
  throw new Error(
    `brikc (${path}) needs Node 20.16 or newer, and "node" is not on the PATH. Install it, then restart VS Code.`,
  );
}

function fromSetting(setting: string, folders: string[]): string {
  const path = setting.replace(/^~(?=[\\/])/, homedir).replace(/^\$\{workspaceFolder\}/, '.');
  const candidates = isAbsolute(path) ? [path] : folders.map((folder) => resolve(folder, path));
  const found = /[\\/]/.test(path) ? candidates.find((each) => isFile(each)) : onPath(path);
  if (found) return found;
  throw new Error(`The setting "brikc.path" is "${setting}", and there is no such file. Correct it, or clear it.`);
}

/** `folders` are those of the workspace. Throws an error that tells the user what to do. */
export function locateBrikc(setting: string, folders: string[]): Command {
  if (setting) return commandFor(fromSetting(setting, folders));
  const installed = folders.map((folder) => join(folder, 'node_modules', LAUNCHER)).find((path) => isFile(path));
  const found = installed ?? onPath('brikc');
  if (found) return commandFor(found);
  throw new Error(
    'brikc was not found in the project\'s node_modules or on the PATH. Install it in either ("npm link" in its ' +
      'source folder puts it on the PATH), or set "brikc.path". Then run "brikc: Restart the Language Server".',
  );
}
