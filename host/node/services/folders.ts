// The services of MC_104 to MC_111.
import * as fs from 'node:fs';
import type * as Os from 'node:os';
import { basename, dirname, join } from 'node:path';
import { Fault } from '../../../vm/fault.js';
import { decodeUtf8 } from '../../../vm/io/encoding.js';
import { MAX_OPEN_FILES } from '../../../vm/limits.js';
import type { Int } from '../../../vm/values/value.js';
import { denial } from '../../embed/denied.js';
import { immediate, inRange, type ServiceProvider } from '../../embed/services.js';
import { loadLater } from '../load-later.js';
import { type FileNeed, fileGate } from '../permissions.js';
import { attempt } from '../system-error.js';
import { attempting, closing, limiter } from './support.js';

function namesIn(location: string, path: string): string[] {
  const names = fs.readdirSync(location, 'buffer').sort(Buffer.compare).map(decodeUtf8);
  if (names.every((name) => name !== undefined)) return names;
  throw new Fault('F_IO', `cannot list "${path}": it holds a name that is not UTF-8`);
}

/** The program may have taken away its own access to a folder. */
function removeTree(folder: string): void {
  fs.chmodSync(folder, 0o700);
  for (const entry of fs.readdirSync(folder, { withFileTypes: true }))
    if (entry.isDirectory()) removeTree(join(folder, entry.name));
  fs.rmSync(folder, { recursive: true, force: true });
}

export const folderServices: ServiceProvider = (permissions, { ownFolders, isSandboxed, spell }) => {
  const gate = isSandboxed ? fileGate(permissions, ownFolders) : undefined;
  const watching = limiter(MAX_OPEN_FILES);

  function locate(path: string, action: string, ...needs: FileNeed[]): string {
    return gate === undefined ? path : gate(path, needs, () => denial(spell, action, needs));
  }

  function change(action: string, work: () => unknown): number {
    attempt(action, work);
    return 0;
  }

  return {
    ...immediate({
      'MC_104.DIR_LIST': (_context, path: string) =>
        attempt(`list "${path}"`, () => namesIn(locate(path, `listing "${path}"`, 'read'), path)),
      'MC_105.DIR_CREATE': (_context, path: string) =>
        change(`create "${path}"`, () =>
          fs.mkdirSync(locate(path, `creating "${path}"`, 'write'), { recursive: true }),
        ),
      'MC_106.DIR_DELETE': (_context, path: string) =>
        change(`delete "${path}"`, () => {
          // Deleting changes the folder that holds the name, and must not follow a link that the name is.
          const [folder, name] = [locate(dirname(path), `deleting "${path}"`, 'write'), basename(path)];
          if (['', '.', '..'].includes(name)) throw new Fault('F_IO', `cannot delete "${path}": it ends in no name`);
          const location = `${folder}/${name}`;
          if (fs.lstatSync(location).isDirectory()) fs.rmdirSync(location);
          else fs.unlinkSync(location);
        }),
      'MC_107.CHMOD': (_context, path: string, mode: Int) =>
        change(`change the mode of "${path}"`, () =>
          fs.chmodSync(locate(path, `changing the mode of "${path}"`, 'write'), inRange(mode, 0, 0o777, 'the mode')),
        ),
      'MC_108.CHOWN': (_context, path: string, user: Int, group: Int) =>
        change(`change the owner of "${path}"`, () => {
          const action = `changing the owner of "${path}"`;
          if (permissions.process !== true) throw denial(spell, action, ['process']);
          const [uid, gid] = [user, group].map((id) => inRange(id, -1, 2 ** 32 - 2, "an owner's or a group's number"));
          fs.chownSync(locate(path, action, 'write'), uid, gid);
        }),
      'MC_109.LINK': (_context, from: string, to: string) =>
        change(`link "${to}" to "${from}"`, () =>
          fs.linkSync(locate(from, `linking to "${from}"`, 'read', 'write'), locate(to, `creating "${to}"`, 'write')),
        ),
      'MC_111.TEMP'(context) {
        if (ownFolders.length >= MAX_OPEN_FILES)
          throw new Fault('F_IO', `a run may have ${MAX_OPEN_FILES} temporary folders, and no more`);
        const folder = attempt('create a temporary folder', () =>
          fs.realpathSync.native(fs.mkdtempSync(join(loadLater<typeof Os>('node:os').tmpdir(), 'brikc-run-'))),
        );
        context.hold(folder, () => removeTree(folder));
        ownFolders.push(folder);
        return folder;
      },
    }),
    'MC_110.WATCH': (context, path: string) =>
      attempting(`watch "${path}"`, () =>
        watching(context, () => {
          const watcher = fs.watch(locate(path, `watching "${path}"`, 'read'));
          const changed = new Promise((resolve, reject) => {
            watcher.on('error', reject).on('change', (_kind, name) => resolve(name ?? basename(path)));
          });
          return closing(
            context,
            () => watcher.close(),
            () => changed,
          );
        }),
      ),
  };
};
