// MC_104 to MC_111.
import { defineServices } from './service.js';

export const FOLDER_MONOMERS = defineServices(
  ['write'],
  [
    {
      usage: 'MC_104.DIR_LIST(path)',
      types: 'string -> array',
      effects: ['read'],
      doc: 'The names in a folder, sorted.',
    },
    {
      usage: 'MC_105.DIR_CREATE(path)',
      types: 'string -> i64',
      doc: 'Creates a folder and its parents, unless it exists; gives 0.',
    },
    {
      usage: 'MC_106.DIR_DELETE(path)',
      types: 'string -> i64',
      doc: 'Deletes a file, an empty folder, or a symbolic link and not its target; gives 0.',
    },
    {
      usage: 'MC_107.CHMOD(path, mode)',
      types: 'string, i64 -> i64',
      doc: 'Sets the nine permission bits, as in 420 for `rw-r--r--`; gives 0.',
    },
    {
      usage: 'MC_108.CHOWN(path, uid, gid)',
      types: 'string, i64, i64 -> i64',
      effects: ['process', 'write'],
      doc: 'Sets the owner and the group, of which -1 keeps one; gives 0.',
    },
    {
      usage: 'MC_109.LINK(from, to)',
      types: 'string, string -> i64',
      effects: ['read', 'write'],
      doc: 'Makes `to` a hard link to the file `from`; gives 0.',
    },
    {
      usage: 'MC_110.WATCH(path)',
      types: 'string -> string',
      effects: ['read'],
      doc: 'Waits until a file, or an entry of a folder, changes; gives its name.',
    },
    {
      usage: 'MC_111.TEMP()',
      types: '-> string',
      effects: ['random', 'write'],
      doc: 'The path of a new folder, which the run may read and write, and which is removed when it ends.',
    },
  ],
);
