// The programs of one process share the library's syntax trees, and each stage fills in the parts that its program
// reaches. A stage can be cut short, by a full stack or a time limit, and leave a function half resolved. The next
// program then starts from a fresh library. A time limit runs no `catch`, so unfinished work is told by a mark.
import { forgetWalks } from './check/infer/library-walks.js';
import { forgetImplied } from './emit/implied.js';
import { forgetModules } from './modules/load.js';

let isUnfinished = false;

export function fillingLibrary<T>(stage: () => T): T {
  isUnfinished = true;
  const result = stage();
  isUnfinished = false;
  return result;
}

/** Comes before a program is loaded. */
export function dropUnfinishedLibrary(): void {
  if (!isUnfinished) return;
  forgetModules();
  forgetImplied();
  forgetWalks();
  isUnfinished = false;
}
