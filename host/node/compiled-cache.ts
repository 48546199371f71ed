// Keeps the compiled form of a policy on disk, since a hook starts afresh for each action.
//
// The key holds this build of brikc, the options and the whole text of the entry file. The entry holds the whole text of
// each import, which is read again, with the permissions of today's run, and compared. So no edit can go unnoticed.
import { statSync } from 'node:fs';
import type { CompileOptions, ImportReader, SourceInput } from '../../compiler/options.js';
import { DiskCache, shortHash } from './cache.js';
import { packagePath } from './package.js';
import { type Compiled, packProgram, unpackProgram } from './packed-program.js';

/** The first line of an entry. The packed program follows. */
type Imports = [path: string, content: string][];

function exactly(content: string | Uint8Array): string {
  return Buffer.from(content).toString('latin1');
}

/** Every build and every installation writes this file anew, with the library in it. */
function buildStamp(dist: string): string {
  const { ino, size, ctimeMs } = statSync(`${dist}/stdlib.js`);
  return [dist, ino, size, ctimeMs].join();
}

export class CompiledCache {
  private readonly disk: DiskCache;
  private readonly name: string;
  private readonly key: string;
  private readonly imports: Imports = [];

  constructor(
    { path, location, content }: SourceInput,
    { allowOpen, isPolicy, extraInputs, exportAll, tests }: CompileOptions,
    private readonly readImport: ImportReader,
  ) {
    const dist = packagePath('dist');
    const setting = JSON.stringify([path, location, allowOpen, isPolicy, extraInputs, exportAll, tests]);
    this.disk = new DiskCache(dist);
    this.name = `${shortHash(dist + setting)}.compiled`;
    this.key = [buildStamp(dist), setting, exactly(content)].join('\n');
  }

  /** For the compiler, so that `save` knows what was imported. */
  readonly read: ImportReader = (path) => {
    const result = this.readImport(path);
    if ('content' in result) this.imports.push([path, exactly(result.content)]);
    return result;
  };

  load(): Compiled | undefined {
    const bytes = this.disk.read(this.name, this.key);
    if (bytes === undefined) return undefined;
    const end = bytes.indexOf('\n');
    const imports = JSON.parse(bytes.toString('utf8', 0, end)) as Imports;
    const isCurrent = imports.every(([path, content]) => {
      const now = this.readImport(path);
      return 'content' in now && exactly(now.content) === content;
    });
    return isCurrent ? unpackProgram(bytes.subarray(end + 1)) : undefined;
  }

  save(compiled: Compiled): void {
    const imports = Buffer.from(`${JSON.stringify(this.imports)}\n`);
    this.disk.write(this.name, this.key, Buffer.concat([imports, packProgram(compiled)]));
  }
}
