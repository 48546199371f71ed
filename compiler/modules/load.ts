// The import stage: parses the entry file and, depth first in text order, every file that it leads to.
import { STDLIB } from '#stdlib';
import {
  type Details,
  type Diagnostic,
  diagnostic,
  onlySuggested,
  replace,
  safeFix,
} from '../diagnostics/diagnostic.js';
import { nearest } from '../diagnostics/nearest.js';
import type { ImportReader, SourceInput } from '../options.js';
import type { Module, Program } from '../syntax/symbols.js';
import type { ImportDecl } from '../syntax/ast.js';
import { MAX_SIZE } from '../syntax/budget.js';
import { decodeSource } from '../syntax/decode.js';
import { parse } from '../syntax/parser.js';
import { Source } from '../syntax/source.js';
import { BUILTINS_PATH, builtinsOf, newModule, PUBLIC_MODULES } from './library.js';
import { outline } from './outline.js';
import { baseName, folderOf, isAbsolute, LIBRARY_FOLDER, moduleId, normalize } from './paths.js';

export interface Loaded {
  program: Program;
  diagnostics: Diagnostic[];
}

/** Library modules never change, so a process that compiles many files parses each of them once. */
const parsedLibrary = new Map<string, Module>();

export function forgetModules(): void {
  parsedLibrary.clear();
}

export function loadProgram(file: SourceInput, read: ImportReader = noFiles): Loaded {
  return new Loader(file, read).run();
}

function noFiles(): { problem: string } {
  return { problem: 'only the standard library can be imported here' };
}

/** A module whose imports are being loaded, with those that are left, last first. */
interface Visit {
  module: Module;
  imports: ImportDecl[];
}

class Loader {
  private readonly diagnostics: Diagnostic[] = [];
  private readonly known = new Map<string, Module>();
  private readonly finished = new Set<Module>();
  private readonly trail: Visit[] = [];
  private readonly entryFolder: string;
  private budget = MAX_SIZE;

  constructor(
    private readonly file: SourceInput,
    private readonly read: ImportReader,
  ) {
    this.entryFolder = folderOf(file.location ?? file.path);
  }

  run(): Loaded {
    const { path, content } = this.file;
    const entry = this.parse(path, baseName(path), content, true);
    this.rejectIfEmpty(entry);
    this.begin(entry);
    for (let visit = this.trail.at(-1); visit; visit = this.trail.at(-1)) {
      const next = visit.imports.pop();
      if (next && this.budget >= 0) {
        this.follow(visit.module, next);
      } else {
        this.finished.add(visit.module);
        this.trail.pop();
      }
    }
    return { program: { entry, modules: [...this.finished] }, diagnostics: this.diagnostics };
  }

  private parse(path: string, id: string, content: string | Uint8Array, isEntry: boolean): Module {
    const { source, error } = decodeSource(path, content, id);
    const { tree, diagnostics, size } = error
      ? { tree: { source, items: [], circuit: null, comments: [] }, diagnostics: [error], size: 0 }
      : parse(source, source.whole, this.budget);
    this.budget -= size;
    for (const found of diagnostics) this.diagnostics.push(found);
    // Testing the library needs its privileges. Only its own text has them, since anyone can name a folder `stdlib`.
    return newModule(tree, isEntry && source.text === STDLIB.get(LIBRARY_FOLDER + id));
  }

  private rejectIfEmpty({ tree, source }: Module): void {
    if (tree.items.length > 0 || tree.circuit || this.diagnostics.length > 0) return;
    const message = source.text.trim() ? 'the file holds no circuit and no items' : 'the file is empty';
    const help = 'the smallest program is `PC hello { OUTPUT "Hello"; }`';
    this.diagnostics.push(diagnostic('E_SYNTAX', source, { start: 0, end: 0 }, message, { help }));
  }

  private begin(module: Module): void {
    this.known.set(module.source.id, module);
    this.trail.push({ module, imports: module.tree.items.filter((item) => item.kind === 'import').reverse() });
  }

  private follow(importer: Module, item: ImportDecl): void {
    const written = item.path.value;
    if (isAbsolute(written) || written.includes('\\')) {
      return this.refuse(item, 'an import is a relative path, with `/` between folders');
    }
    const id = moduleId(importer.source.id, written, this.entryFolder);
    if (id === BUILTINS_PATH) return void importer.dependencies.set(item, builtinsOf(importer));
    const known = this.known.get(id);
    if (known && !this.finished.has(known)) return this.rejectCycle(item, known);
    const isLibrary = id.startsWith(LIBRARY_FOLDER) || written.startsWith(LIBRARY_FOLDER);
    const module = isLibrary ? this.openLibrary(item, id) : (known ?? this.openFile(item, id));
    if (!module) return;
    importer.dependencies.set(item, module);
    if (!known) this.begin(module);
  }

  private openLibrary(item: ImportDecl, id: string): Module | undefined {
    const text = STDLIB.get(id);
    if (text === undefined) return void this.refuse(item, 'the library has no such module', libraryAdvice(item));
    const module = parsedLibrary.get(id) ?? newModule(outline(new Source(id, text)), true);
    parsedLibrary.set(id, module);
    return module;
  }

  private openFile(item: ImportDecl, id: string): Module | undefined {
    const path = normalize(folderOf(this.file.path) + id);
    const result = this.read(path);
    if ('content' in result) return this.parse(path, id, result.content, false);
    const advice = libraryAdvice(item);
    const help = `an import is relative to the importing file, so this is ${path || '.'}`;
    return void this.refuse(item, result.problem, { help, fixes: advice.fixes?.map(onlySuggested) });
  }

  private refuse({ source, path }: ImportDecl, problem: string, details?: Details): void {
    const message = `cannot import ${source.textOf(path)}: ${problem}`;
    this.diagnostics.push(diagnostic('E_IMPORT', source, path, message, details));
  }

  private rejectCycle(item: ImportDecl, first: Module): void {
    const modules = this.trail.map(({ module }) => module);
    const cycle = [...modules.slice(modules.indexOf(first)), first].map(({ source }) => source.path).join(' -> ');
    const help = 'move what they share into a file that imports neither';
    this.diagnostics.push(diagnostic('E_IMPORT_CYCLE', item.source, item.path, `import cycle: ${cycle}`, { help }));
  }
}

function libraryAdvice({ path }: ImportDecl): Details {
  const stem = (file: string): string => baseName(file).replace(/\.pcd$/, '');
  const names = [...PUBLIC_MODULES.keys()].map(stem);
  const wanted = stem(path.value);
  const fixes = (names.includes(wanted) ? [wanted] : nearest(wanted, names))
    .map((name) => `"${LIBRARY_FOLDER}${name}.pcd"`)
    .map((text) => safeFix(`import ${text}`, replace(path, text)));
  return {
    help: `the library's modules are ${names.join(', ')}`,
    fixes: fixes.length > 1 ? fixes.map(onlySuggested) : fixes,
  };
}
