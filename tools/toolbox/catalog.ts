// Turns the tools that servers list into PCD: a module for each server, with an `extern fn` for each tool. The
// catalog is plain data, so that it can be sent to a worker.
import type { Tool } from '@modelcontextprotocol/client';
import { normalize } from '../../compiler/modules/paths.js';
import type { ImportReader } from '../../compiler/options.js';
import { KEYWORDS } from '../../compiler/syntax/tokens.js';
import { OPERATIONS } from '../../vm/operations/table.js';
import { argumentDocs } from './argument-docs.js';
import { resultType } from './result-types.js';
import type { Schema } from './schema.js';
import { claim, docComment, wordOf } from './text.js';

export interface Entry {
  server: string;
  /** As the server calls it. */
  name: string;
  /** As a script calls it. No two entries have the same. */
  function: string;
  module: string;
  declaration: string;
  inputSchema: Schema;
}

export interface Catalog {
  entries: Entry[];
  /** The source of each module, by the path that imports it. */
  modules: Map<string, string>;
}

const FOLDER = 'tools/';

/** A tool must not hide a built-in from the script that imports it. */
function isFree(word: string): boolean {
  const isBuiltin = OPERATIONS.get(word)?.group === 'builtin';
  return /^(?!MC_\d)[A-Za-z]/.test(word) && !(KEYWORDS as readonly string[]).includes(word) && !isBuiltin;
}

function declarationOf(tool: Tool, name: string, taken: Set<string>): string {
  const { type, structs } = tool.outputSchema
    ? resultType(tool.outputSchema, name, taken)
    : { type: 'any', structs: [] };
  const keys = argumentDocs(tool.inputSchema);
  const doc = [
    tool.description?.trim() ?? tool.title,
    name !== tool.name && `The server calls it ${JSON.stringify(tool.name)}.`,
    keys.length > 0 ? ['`args` has:', ...keys].join('\n') : '`args` may be `#{}`.',
    !tool.outputSchema && 'It gives its text as a string, unless it sends structured content.',
  ];
  const extern = `${docComment(doc.filter(Boolean).join('\n'))}extern fn ${name}(args: map<string, any>) -> ${type};\n`;
  return [...structs, extern].join('\n');
}

export function catalogOf(servers: readonly { name: string; tools: readonly Tool[] }[]): Catalog {
  const uses = new Map<string, number>();
  for (const word of servers.flatMap(({ tools }) => tools.map(({ name }) => wordOf(name))))
    uses.set(word, (uses.get(word) ?? 0) + 1);
  // A program has one host function of each name, so a name that two tools want goes to neither.
  const own = new Set([...uses.keys()].filter((word) => uses.get(word) === 1 && isFree(word)));
  const taken = new Set(own);
  const stems = new Set<string>();
  const catalog: Catalog = { entries: [], modules: new Map() };
  for (const { name: server, tools } of servers) {
    const module = `${FOLDER}${claim(server.replace(/[^\w.-]/g, '_'), stems)}.pcd`;
    const entries = tools.map((tool): Entry => {
      const [word, qualified] = [wordOf(tool.name), wordOf(`${server}_${tool.name}`)];
      const name = own.has(word) ? word : claim(isFree(qualified) ? qualified : `tool_${qualified}`, taken);
      const declaration = declarationOf(tool, name, taken);
      return { server, name: tool.name, function: name, module, declaration, inputSchema: tool.inputSchema };
    });
    catalog.entries.push(...entries);
    catalog.modules.set(module, entries.map(({ declaration }) => declaration).join('\n'));
  }
  return catalog;
}

/** Puts the modules in `folder`, which is the entry file's, and leaves other paths to `read`. */
export function withModules({ modules }: Catalog, folder: string, read: ImportReader): ImportReader {
  const byPath = new Map([...modules].map(([path, content]) => [normalize(folder + path), content]));
  return (path) => {
    const content = byPath.get(path);
    const found = content === undefined ? read(path) : { content };
    if ('content' in found || !`/${path}`.includes(`/${FOLDER}`)) return found;
    return { problem: `${found.problem}, and the tool servers give ${[...modules.keys()].join(', ') || 'no module'}` };
  };
}

/** The entries that hold each word of `query`, those with one in their name first. */
export function search({ entries }: Catalog, query: string): Entry[] {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  const hits = (text: string): number => words.filter((word) => text.toLowerCase().includes(word)).length;
  return entries
    .filter(({ module, declaration }) => hits(`${module} ${declaration}`) === words.length)
    .sort((a, b) => hits(b.function) - hits(a.function));
}
