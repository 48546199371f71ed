// Completion. The tokens before the cursor say what kind of name is wanted. A half-typed statement seldom parses, so a
// copy of the text is patched, with a placeholder for the missing word, until the compiler can analyse that place.
import { MONOMERS } from '../../vm/operations/table.js';
import { UNKNOWN } from '../../compiler/check/types/type.js';
import type { Edit } from '../../compiler/diagnostics/diagnostic.js';
import { builtinsOf, PUBLIC_MODULES } from '../../compiler/modules/library.js';
import { folderOf } from '../../compiler/modules/paths.js';
import type { Analysis } from '../../compiler/options.js';
import { libraryModules } from '../reference/entries.js';
import { importFixes } from '../../compiler/resolve/suggestions.js';
import { PRIMITIVES } from '../../compiler/resolve/namespace.js';
import { fits } from '../../compiler/resolve/wanted.js';
import type { Definition, Module } from '../../compiler/syntax/symbols.js';
import { isMonomerNumber } from '../../compiler/syntax/expressions.js';
import { tokenize } from '../../compiler/syntax/lexer.js';
import type { Source, Span } from '../../compiler/syntax/source.js';
import { KEYWORDS, type Token } from '../../compiler/syntax/tokens.js';
import { classOf, SOFT_KEYWORDS } from './colors.js';
import { describe } from './describe.js';
import { Names } from './names.js';
import { covers, type Named, type Role, roleOf } from './symbols.js';
import { fieldsOf, fieldsOfStruct, Types } from './types.js';

export interface Candidate {
  label: string;
  role: Role | 'keyword';
  signature: string;
  doc: string;
  /** The import that it needs. */
  edits: Edit[];
}

export interface Completions {
  /** The text that a candidate replaces. */
  typed: Span;
  /** The likeliest first. */
  candidates: Candidate[];
}

export interface Surroundings {
  /** Analyses another text in the place of the file. */
  analyze(text: string): Analysis;
  /** The `.pcd` files and the folders (ending in `/`) in a folder that is relative to the file. */
  list(folder: string): string[];
}

type Entry = readonly [label: string, named: Named];

/** Stands for the word that is not typed yet, so that the statement around it parses. */
const PLACEHOLDER = 'unwritten';

function candidatesOf(entries: Iterable<Entry>, types = new Types(undefined)): Candidate[] {
  return [...entries].map(([label, named]) => {
    const { signature, doc } = describe(named, types);
    return { label, role: roleOf(named), signature, doc, edits: [] };
  });
}

function word(label: string, role: Candidate['role']): Candidate {
  return { label, role, signature: '', doc: '', edits: [] };
}

function definitionsIn(module: Module): [string, Definition][] {
  const imported = [...module.imported].map(([text, [{ definition }]]): [string, Definition] => [text, definition]);
  return [...module.own, ...imported, ...builtinsOf(module).offered];
}

function modulesIn({ aliases }: Module): Entry[] {
  return [...aliases].map(([alias, module]) => [alias, { kind: 'module', module }]);
}

function monomers(): Candidate[] {
  return candidatesOf(MONOMERS.map(({ name }) => [name, { kind: 'monomer', operation: name }]));
}

/** The patched text equals the real one only up to the cursor, so an import can be added only there. */
function importable(module: Module, before: number): Candidate[] {
  return libraryModules()
    .flatMap(({ functions }) => functions)
    .flatMap(({ name, usage, doc, module: path }): Candidate[] => {
      const edits = importFixes(module, name)[0]?.edits;
      if (!edits?.every(({ end }) => end < before)) return [];
      return [{ label: name, role: 'function', signature: `fn ${usage}`, doc: `${doc}\n\nImports "${path}".`, edits }];
    });
}

class Completer {
  private readonly tokens: Token[];
  private readonly comments: Span[];
  /** The token that the cursor is in or just behind. */
  private readonly current: Token | undefined;
  private readonly typed: Span;
  /** The tokens before the typed word, nearest first. */
  private readonly before: Token[];

  constructor(
    private readonly source: Source,
    private readonly offset: number,
    private readonly surroundings: Surroundings,
  ) {
    ({ tokens: this.tokens, comments: this.comments } = tokenize(source));
    const current = (this.current = this.tokens.find(({ start, end }) => start < offset && offset <= end));
    const isWord = current && (current.kind === 'name' || classOf(current) === 'keyword');
    this.typed = { start: isWord ? current.start : offset, end: offset };
    this.before = this.tokens.filter(({ kind, end }) => kind !== 'eof' && end <= this.typed.start).reverse();
  }

  run(): Completions {
    const { typed, current } = this;
    const [last, second] = this.before;
    const importPath = this.importPath();
    if (importPath) return importPath;
    if (this.isInText() || (current && classOf(current) === 'number')) return { typed, candidates: [] };
    if (last?.kind === '.' && second?.kind === 'name' && isMonomerNumber(second.value)) {
      const candidates = monomers().filter(({ label }) => label.startsWith(`${second.value}.`));
      return { typed: { start: second.start, end: typed.end }, candidates };
    }
    const all = last?.kind === '.' ? this.members() : last?.kind === '::' ? this.variants() : this.plain();
    const seen = new Set<string>([PLACEHOLDER]);
    return { typed, candidates: all.filter(({ label }) => !seen.has(label) && seen.add(label)) };
  }

  private isInText(): boolean {
    const { current, offset, source } = this;
    const inComment = ({ start, end }: Span): boolean =>
      start < offset && (offset < end || (offset === end && !source.text.startsWith('/*', start)));
    if (this.comments.some(inComment)) return true;
    return (
      current !== undefined && (current.kind === 'invalid' || (classOf(current) === 'string' && offset < current.end))
    );
  }

  private importPath(): Completions | null {
    const { current, offset, source, tokens } = this;
    if (!current || source.text[current.start] !== '"' || !this.isInText()) return null;
    const keyword = tokens[tokens.indexOf(current) - 1];
    if (keyword?.kind !== 'import' && keyword?.value !== 'from') return null;
    const typed = { start: current.start + 1, end: offset };
    const folder = folderOf(source.textOf(typed));
    const paths = [...PUBLIC_MODULES.keys(), ...this.surroundings.list(folder).map((name) => folder + name)];
    return { typed, candidates: paths.filter((path) => path.startsWith(folder)).map((path) => word(path, 'module')) };
  }

  private patched(from: number, text: string): Analysis {
    const { source, current, typed, offset } = this;
    const wordEnd = current && typed.start < offset ? current.end : offset;
    // A block that is left open ends at its last whole statement, and its variables would not reach the cursor.
    const count = (brace: string): number => this.tokens.filter(({ kind }) => kind.endsWith(brace)).length;
    const closers = '\n}'.repeat(Math.max(count('{') - count('}'), 0));
    return this.surroundings.analyze(source.text.slice(0, from) + text + source.text.slice(wordEnd) + closers);
  }

  private members(): Candidate[] {
    const [dot, owner] = this.before;
    if (!owner) return [];
    // Without its `.`, the file may well be whole again, and then the checker knows the receiver.
    const bare = this.patched(dot.start, '');
    const ended = bare.checked ? bare : this.patched(dot.start, ';');
    const names = new Names(ended.checked ? ended : bare);
    const { module, types } = names;
    const isPlainName = owner.kind === 'name' && this.before[2]?.kind !== '.';
    const variable = isPlainName
      ? names.variablesAt(owner.start).findLast(({ name }) => name === owner.value)
      : undefined;
    const aliased = isPlainName && !variable && module.aliases.get(owner.value);
    if (aliased) return candidatesOf(aliased.offered, types);
    const type = names.receivers.get(owner.end) ?? (variable ? types.of(variable) : UNKNOWN);
    const fields = fieldsOf(type).map((named): Entry => [named.field.name.text, named]);
    const methods = [...builtinsOf(module).offered, ...definitionsIn(module)].filter(
      ([, each]) => each.kind === 'builtin' || (each.kind === 'function' && each.params.length > 0),
    );
    return [...candidatesOf([...fields, ...methods], types), ...importable(module, dot.start)];
  }

  private variants(): Candidate[] {
    const [, name, dot, alias] = this.before;
    const module = this.patched(this.typed.start, PLACEHOLDER).program.entry;
    const visible = dot?.kind === '.' ? (module.aliases.get(alias?.value)?.offered ?? []) : definitionsIn(module);
    const owner = [...visible].find(([text]) => text === name?.value)?.[1];
    if (owner?.kind !== 'enum') return [];
    return candidatesOf(owner.variants.map((variant) => [variant.name.text, { kind: 'variant', owner, variant }]));
  }

  private plain(): Candidate[] {
    const { start } = this.typed;
    const names = new Names(this.patched(start, PLACEHOLDER));
    const { module, types } = names;
    for (const [{ takes }, { offered }] of module.dependencies) {
      if ('names' in takes && takes.names.some((name) => name.start === start)) return candidatesOf(offered, types);
    }
    const literal = names.structLiterals.find(({ fields }) => fields.some(({ name }) => name.start === start));
    if (literal?.target) {
      const given = new Set(literal.fields.map(({ name }) => name.text));
      const missing = fieldsOfStruct(literal.target).filter(({ field }) => !given.has(field.name.text));
      return candidatesOf(missing.map((named) => [named.field.name.text, named]));
    }
    const definitions = definitionsIn(module);
    if (this.before[0]?.kind === '->' || names.typeNames.some((span) => covers(span, start))) {
      return candidatesOf([
        ...PRIMITIVES,
        ...definitions.filter(([, each]) => fits(each, 'type')),
        ...modulesIn(module),
      ]);
    }
    const variables = names.variablesAt(start).map((variable): Entry => [variable.name, variable]);
    return [
      ...candidatesOf([...variables.reverse(), ...modulesIn(module), ...definitions], types),
      ...[...KEYWORDS, ...SOFT_KEYWORDS].map((keyword) => word(keyword, 'keyword')),
      ...importable(module, start),
      ...monomers(),
      ...candidatesOf(PRIMITIVES),
    ];
  }
}

export function complete(source: Source, offset: number, surroundings: Surroundings): Completions {
  return new Completer(source, offset, surroundings).run();
}
