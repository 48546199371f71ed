// Suggests what to do about an unknown name, such as a spelling to try or a module to import. A suggestion never
// decides whether or where there is an error.
import { MONOMERS } from '../../vm/operations/table.js';
import {
  type Details,
  type Edit,
  type Fix,
  insert,
  onlySuggested,
  replace,
  safeFix,
  suggestedFix,
} from '../diagnostics/diagnostic.js';
import { renamings } from '../diagnostics/nearest.js';
import { builtinsOf, libraryDefining } from '../modules/library.js';
import type { Block, Name } from '../syntax/ast.js';
import type { Span } from '../syntax/source.js';
import type { Module } from '../syntax/symbols.js';
import {
  FALSE_FRIENDS,
  HELP,
  NAMESPACES,
  SAME_FUNCTIONS,
  SAME_TYPES,
  SAME_VALUES,
  SIMILAR_FUNCTIONS,
  SIMILAR_TYPES,
} from './foreign-names.js';
import { fits, type Wanted } from './wanted.js';

export function suggestionsFor(module: Module, name: Name, wanted: Wanted, others: Iterable<string>): Details {
  const { text } = name;
  const write = (meant: string): [string, Edit] => [`write \`${meant}\``, replace(name, meant)];
  const same = (wanted === 'type' ? SAME_TYPES : SAME_VALUES).get(text);
  if (same) return { fixes: [safeFix(...write(same))] };

  const isCalled = wanted === 'function' || wanted === 'method';
  const variables = [...others];
  const near = renamings(name, [...variables, ...visibleNames(module, wanted)]);
  const imports = importFixes(module, text);
  if (imports.length > 0) return { fixes: isCalled ? imports : [...near, ...imports].map(onlySuggested) };

  const monomer = MONOMERS.find((each) => each.name.endsWith(`.${text}`) || each.name.startsWith(`${text}.`));
  if (monomer && wanted === 'function') return { fixes: [safeFix(...write(monomer.name))] };
  const translated = translations(module, name, wanted, variables);
  if (translated) return translated;
  const similar = SIMILAR_TYPES.get(text);
  if (similar && wanted === 'type') return { fixes: [suggestedFix(...write(similar))] };
  const help = HELP.get(text) ?? explain(module, name, wanted);
  return { help, fixes: help ? near.map(onlySuggested) : near };
}

/** Our function for another language's, be it `sorted` or `Math.max`. */
function translations(module: Module, name: Name, wanted: Wanted, variables: string[]): Details | null {
  if (wanted !== 'function' && wanted !== 'method' && wanted !== 'name') return null;
  const after = module.source.text.slice(name.end, name.end + 64);
  const member = NAMESPACES.has(name.text) ? /^\.(\w+)(?=\()/.exec(after)?.[1] : undefined;
  const word = member ?? name.text;
  const span: Span = { start: name.start, end: name.end + (member ? member.length + 1 : 0) };
  const same = name.text === 'console' && word === 'log' ? 'println' : (SAME_FUNCTIONS.get(word) ?? member);
  const meanings = SIMILAR_FUNCTIONS.get(word)?.split(' ') ?? (same ? [same] : []);
  const isValue = wanted === 'name' && !member;
  // An unknown variable such as `size` or `index` is no foreign function, unless it is all of an argument.
  if (isValue && (!after.startsWith(')') || /^[a-z]+$/.test(word))) return null;
  const own = renamings(name, [...variables, ...module.own.keys()]).map(onlySuggested);
  const isCertain = !SIMILAR_FUNCTIONS.has(word) && !FALSE_FRIENDS.has(word) && own.length === 0;
  const fixes = meanings.flatMap((meant) => {
    const imports = meant.startsWith('MC_')
      ? wanted === 'method' || isValue
        ? null
        : []
      : editsToImport(module, meant);
    if (!imports || variables.includes(meant)) return [];
    const title = `write \`${meant}\`${imports.length > 0 ? `, from "${libraryDefining(meant)}"` : ''}`;
    return (isCertain ? safeFix : suggestedFix)(title, ...imports, replace(span, meant));
  });
  if (fixes.length > 0) return { fixes: [...own, ...fixes] };
  return same?.startsWith('MC_') ? { help: `write \`${same}(x)\`` } : null;
}

/** What makes `text` name the built-in or the library's function; null if it means something else in this module. */
export function editsToImport(module: Module, text: string): Edit[] | null {
  if (module.own.has(text)) return null;
  const offers = module.imported.get(text);
  if (offers)
    return offers.every(({ definition }) => !('source' in definition) || definition.source.id.startsWith('stdlib/'))
      ? []
      : null;
  if (builtinsOf(module).offered.has(text)) return [];
  return libraryDefining(text) ? (importFixes(module, text, true)[0]?.edits ?? null) : null;
}

function visibleNames(module: Module, wanted: Wanted): string[] {
  const imported = [...module.imported].map(([text, [{ definition }]]) => [text, definition] as const);
  return [...module.own, ...imported, ...builtinsOf(module).offered]
    .filter(([, definition]) => fits(definition, wanted))
    .map(([text]) => text);
}

/** Names that exist, but not from where they are used. */
function explain({ aliases, tree, own }: Module, { text, start }: Name, wanted: Wanted): string | null {
  if (aliases.has(text)) return `\`${text}\` is a module: write \`${text}.name\``;
  for (const item of own.values()) {
    if (item.kind === 'enum' && item.variants.some((variant) => variant.name.text === text)) {
      return `a case is written with its enum: \`${item.name.text}::${text}\``;
    }
    if (item.kind === 'struct' && wanted === 'method' && item.fields.some((field) => field.name.text === text)) {
      return `\`x.${text}(…)\` calls a function; to call what the field holds, write \`(x.${text})(…)\``;
    }
  }
  const inItem = tree.items.some((item) => item.start <= start && start < item.end);
  if (inItem && tree.circuit && binds(tree.circuit.body, text)) {
    return `a function does not see the circuit's variables: pass \`${text}\` as a parameter, or make it a \`const\``;
  }
  return null;
}

function binds({ statements }: Block, text: string): boolean {
  return statements.some(
    (each) => each.kind === 'let' && each.pattern.kind === 'name' && each.pattern.path.name.text === text,
  );
}

/** Ways to bring `text` into sight, from a module that is imported already or from the library. */
export function importFixes(module: Module, text: string, fromLibraryOnly = false): Fix[] {
  for (const [{ takes, path }, dependency] of module.dependencies) {
    const last = 'names' in takes ? takes.names.at(-1) : undefined;
    if (last && dependency.offered.has(text) && (dependency.isLibrary || !fromLibraryOnly)) {
      return [safeFix(`import \`${text}\` from "${path.value}"`, insert(last.end, `, ${text}`))];
    }
  }
  const path = libraryDefining(text);
  if (!path) return [];
  // Taking a whole module could make a name from another import ambiguous.
  const takesAll = [...module.dependencies.values()].every(({ isLibrary }) => isLibrary);
  const line = `import "${path}"${takesAll ? '' : ` { ${text} }`};`;
  return [safeFix(`add \`${line}\``, insert(importPlace(module), `${line}\n`))];
}

/** Before the first declaration and its `///` lines, and so after a file's opening comments. */
function importPlace({ tree, source }: Module): number {
  const first = Math.min(tree.items[0]?.start ?? Infinity, tree.circuit?.start ?? Infinity);
  const docs = tree.comments.find((comment) => comment.start < first && source.text.startsWith('///', comment.start));
  return docs?.start ?? first;
}
