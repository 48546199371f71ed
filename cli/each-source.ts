// For the commands that take files and folders: one that cannot be read does not hold up the others.
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { EXIT, UsageError } from '../host/errors.js';

function isFolder(path: string): boolean {
  try {
    return path !== '-' && statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** The exit status is the worst so far. */
function raiseStatus(status: number): void {
  process.exitCode = Math.max(Number(process.exitCode ?? EXIT.ok), status);
}

function reportUsage(error: unknown): void {
  if (!(error instanceof UsageError)) throw error;
  process.stderr.write(`brikc: ${error.message}\n`);
  raiseStatus(EXIT.usage);
}

/** The named files, and the others that are in the named folders. A folder without any is reported as an error. */
export async function sourcesIn(paths: readonly string[]): Promise<string[]> {
  // A second reading would find it empty, and an empty file passes.
  if (paths.indexOf('-') !== paths.lastIndexOf('-')) throw new UsageError('standard input can be read only once');
  if (!paths.some(isFolder)) return [...paths];
  const { findSources } = await import('../host/node/find-sources.js');
  const seen = new Set(paths.map((path) => resolve(path)));
  const { printable } = await import('../compiler/diagnostics/render.js');
  // In silence, it would seem to have passed.
  const noteLink = (link: string): void => {
    if ((/\.pcd$/i.test(link) || isFolder(link)) && seen.size < seen.add(resolve(link)).size)
      process.stderr.write(`${printable(link)}: note: this link is left out; name it to include it\n`);
  };
  return paths.flatMap((path) => {
    if (!isFolder(path)) return [path];
    try {
      const files = findSources([path], noteLink);
      if (files.length === 0) throw new UsageError(`there is no .pcd file in ${path}`);
      return files.filter((file) => seen.size < seen.add(resolve(file)).size);
    } catch (error) {
      reportUsage(error);
      return [];
    }
  });
}

/** Sets the exit status, and gives the files that did not pass. */
export async function eachSource(
  files: readonly string[],
  passes: (path: string) => Promise<boolean>,
): Promise<string[]> {
  const failed: string[] = [];
  for (const path of files) {
    try {
      if (await passes(path)) continue;
      raiseStatus(EXIT.rejected);
    } catch (error) {
      reportUsage(error);
    }
    failed.push(path);
  }
  return failed;
}

/** After the reports on a folder, since a failure may have scrolled away. */
export async function printTally(paths: readonly string[], files: readonly string[], failed: string[]): Promise<void> {
  if (files.length === 0 || !paths.some(isFolder)) return;
  const { printable } = await import('../compiler/diagnostics/render.js');
  const { counted } = await import('../compiler/diagnostics/wording.js');
  const verdict = failed.length === 0 ? 'none failed' : `${failed.length} failed: ${failed.join(', ')}`;
  process.stdout.write(`\n${printable(`${counted(files.length, 'file')}, ${verdict}`)}\n`);
}
