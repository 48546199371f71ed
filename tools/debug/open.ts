import { isBir } from '../../compiler/bir-file.js';
import type { CompileOptions, ImportReader } from '../../compiler/options.js';
import { UsageError } from '../../host/errors.js';
import { type Loaded, loadProgram } from '../../host/node/load-program.js';
import { readImport, readSource } from '../../host/node/sources.js';
import { isWasm } from '../../host/wasm/detect.js';
import { Subject } from './subject.js';

/** `loaded` is the program as `run` has it, by which a record knows it. Null after printing why it was rejected. */
export async function openSubject(
  path: string,
  options: CompileOptions,
  isOwn: (id: string) => boolean = () => true,
): Promise<{ loaded: Loaded; subject: Subject } | null> {
  if (path === '-' || path === '/dev/stdin')
    throw new UsageError("standard input carries the debugger's commands, so the program must be a file");
  const file = readSource(path);
  if (isWasm(path) || isBir(file)) throw new UsageError(`${path} is compiled, and the debugger needs the .pcd source`);
  // Both compiles must see the same imports.
  const imports = new Map<string, ReturnType<ImportReader>>();
  const read: ImportReader = (imported) => {
    const result = imports.get(imported) ?? (options.read ?? readImport)(imported);
    imports.set(imported, result);
    return result;
  };
  const loaded = await loadProgram(path, { ...options, read });
  if (loaded === null) return null;
  if (loaded.program.circuit === undefined)
    throw new UsageError(`${path} has no circuit to debug: add one, as in PC main { OUTPUT "hello"; }`);
  return { loaded, subject: new Subject(file, { ...options, read }, (id) => !id.startsWith('stdlib/') && isOwn(id)) };
}
