// PCD programs that carry their own expectations:
//   //> text        a line of standard output
//   //~ CODE        this line is rejected (E_…) or faults (F_…)
//   //@ args: [...]   //@ stdin: "..."   //@ exit: N   //@ skip: ROUTE ...
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const PROGRAMS = join(ROOT, 'tests', 'programs');

/** What a source text expects: `{ stdout, args, stdin, skip, exit, error?: { code, line } }`. */
export function readExpectations(source) {
  const lines = source.split(/\r\n?|\n/);
  const setting = (name) => lines.find((line) => line.startsWith(`//@ ${name}: `))?.slice(`//@ ${name}: `.length);
  const marked = lines.findIndex((line) => line.includes('//~ '));
  const error = marked < 0 ? undefined : { code: lines[marked].split('//~ ')[1].trim(), line: marked + 1 };
  const errorStatus = error?.code.startsWith('E_') ? 1 : 3;
  return {
    stdout: lines
      .filter((line) => line.startsWith('//>'))
      .map((line) => `${line.slice('//> '.length)}\n`)
      .join(''),
    args: JSON.parse(setting('args') ?? '[]'),
    stdin: JSON.parse(setting('stdin') ?? '""'),
    skip: setting('skip')?.split(' ') ?? [],
    exit: error ? errorStatus : Number(setting('exit') ?? 0),
    error,
  };
}

/**
 * The cases in the given folders of tests/programs, each `{ name, path, source }` and its expectations.
 * A case may write files, so run it in a scratch folder. Folders named `lib` hold what cases import.
 */
export function listCases(folders = ['accepted', 'faults', 'rejected']) {
  return folders.flatMap((folder) =>
    readdirSync(join(PROGRAMS, folder))
      .filter((file) => file.endsWith('.pcd'))
      .sort()
      .map((file) => {
        const path = join(PROGRAMS, folder, file);
        const source = readFileSync(path, 'utf8');
        return { name: `${folder}/${file}`, path, source, ...readExpectations(source) };
      }),
  );
}
