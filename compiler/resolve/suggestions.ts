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
import type { Module } from '../syntax/symbols.js';
import { fits, type Wanted } from './wanted.js';

function byWord(groups: Record<string, string>): ReadonlyMap<string, string> {
  return new Map(Object.entries(groups).flatMap(([value, words]) => words.split(' ').map((word) => [word, value])));
}

/** Other languages' words for the very same thing. */
const SAME_VALUES = byWord({ true: 'True TRUE', false: 'False FALSE' });
const SAME_TYPES = byWord({
  i64: 'int Int integer Integer long',
  f64: 'float Float double',
  string: 'str String',
  bool: 'boolean Boolean Bool',
  array: 'list List Vec Array',
  map: 'dict Dict HashMap Map',
});

/** Their words for something similar. */
const SIMILAR_TYPES = byWord({ i64: 'i8 i16 i32 u8 u16 u32 u64 usize isize byte number', f64: 'f32', string: 'char' });
const SIMILAR_FUNCTIONS = byWord({
  len: 'length size count',
  to_string: 'str String',
  to_int: 'int parseInt parse_int',
  to_float: 'float parseFloat parse_float',
  push: 'append',
  contains: 'includes',
  find: 'indexOf index_of',
  type_of: 'type',
});

const HELP = byWord({
  'PCD has no null: use `()` for "nothing", or an enum such as `enum Found { No, Yes(any) }`':
    'null nil None NULL undefined void Some Option',
  'end the circuit with `OUTPUT value;`, or write a line with `println` from "stdlib/io.pcd"': 'console printf puts',
  'use a monomer: `MC_72.SIN`, `MC_73.COS`, `MC_74.TAN`, `MC_75.EXP`, `MC_76.LN` or `MC_77.LOG2`':
    'sin cos tan exp ln log2',
  'only `ensures { … }` sees the `result` of a function': 'result',
  "only a type's `requires { … }` sees `self`; a function takes its value as a parameter": 'self this',
});

export function suggestionsFor(module: Module, name: Name, wanted: Wanted, others: Iterable<string>): Details {
  const { text } = name;
  const write = (meant: string): [string, Edit] => [`write \`${meant}\``, replace(name, meant)];
  const same = (wanted === 'type' ? SAME_TYPES : SAME_VALUES).get(text);
  if (same) return { fixes: [safeFix(...write(same))] };

  const isCalled = wanted === 'function' || wanted === 'method';
  const near = renamings(name, [...others, ...visibleNames(module, wanted)]);
  const imports = importFixes(module, text);
  if (imports.length > 0) return { fixes: isCalled ? imports : [...near, ...imports].map(onlySuggested) };

  const monomer = MONOMERS.find((each) => each.name.endsWith(`.${text}`) || each.name.startsWith(`${text}.`));
  if (monomer && wanted === 'function') return { fixes: [safeFix(...write(monomer.name))] };
  const similar = (isCalled ? SIMILAR_FUNCTIONS : SIMILAR_TYPES).get(text);
  if (similar && (isCalled || wanted === 'type')) return { fixes: [suggestedFix(...write(similar))] };
  const help = HELP.get(text) ?? explain(module, name, wanted);
  return { help, fixes: help ? near.map(onlySuggested) : near };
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
export function importFixes(module: Module, text: string): Fix[] {
  for (const [{ takes, path }, dependency] of module.dependencies) {
    const last = 'names' in takes ? takes.names.at(-1) : undefined;
    if (last && dependency.offered.has(text)) {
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
