// The names that are visible throughout one module: its own items, then its imports, then the built-ins.
// What the library offers gives way to the program's own files, so that it can gain names without breaking a program.
import {
  type Details,
  type Diagnostic,
  diagnostic,
  type DiagnosticCode,
  type Related,
} from '../diagnostics/diagnostic.js';
import { renamings } from '../diagnostics/nearest.js';
import { builtinsOf } from '../modules/library.js';
import { LIBRARY_FOLDER } from '../modules/paths.js';
import type { ImportDecl, Name, Path, TypeExpr } from '../syntax/ast.js';
import type { Span } from '../syntax/source.js';
import { suggestionsFor } from './suggestions.js';
import type { Definition, Module, PrimitiveType } from '../syntax/symbols.js';
import { fits, type Found, type Wanted } from './wanted.js';

export const PRIMITIVES: ReadonlyMap<string, PrimitiveType> = new Map(
  (['any', 'i64', 'f64', 'bool', 'string', 'function', 'array', 'map'] as const).map((name) => [
    name,
    { kind: 'primitive', name },
  ]),
);

const NOUNS: Record<Definition['kind'] | Wanted, string> = {
  name: 'a value',
  method: 'a function',
  constant: 'a constant',
  function: 'a function',
  builtin: 'a built-in function',
  const: 'a constant',
  struct: 'a struct',
  enum: 'an enum',
  type: 'a type',
};

/** A suggestion searches every name in sight, so a file full of mistakes gets one for the first ones only. */
const MAX_SUGGESTED = 50;

/** Far more than are shown, since they are not found in text order. */
const MAX_REPORTED = 20_000;

/** The place of a declaration, as the second place of a diagnostic. */
export function declaredAt(definition: Definition): Related[] {
  if (definition.kind === 'builtin') return [];
  return [{ source: definition.source, span: definition.name, message: 'declared here' }];
}

export class Namespace {
  readonly diagnostics: Diagnostic[] = [];
  readonly builtins: ReadonlyMap<string, Definition>;
  /** The annotations with types inside them, whose size is checked once every alias is resolved. */
  readonly compoundTypes: TypeExpr[] = [];
  /** How many fields `..other` has filled in so far. */
  impliedFields = 0;
  private suggested = 0;
  private errors = 0;
  private warnings = 0;
  /** Names that are declared twice, or whose import has been rejected; their uses are no further mistakes. */
  private readonly broken = new Set<string>();
  /** The offer behind each name of a `pub import`. */
  private readonly passedOn = new Map<string, Offer[]>();

  constructor(readonly module: Module) {
    this.builtins = builtinsOf(module).offered;
    this.declareItems();
    for (const [item, dependency] of module.dependencies) this.take(item, dependency);
  }

  report(code: DiagnosticCode, span: Span, message: string, details?: Details): void {
    // Warnings are counted apart, so that they never crowd out an error.
    const count = code.startsWith('W_') ? ++this.warnings : ++this.errors;
    if (count <= MAX_REPORTED) this.diagnostics.push(diagnostic(code, this.module.source, span, message, details));
  }

  reportDuplicate(name: Name, first: Span, what = 'declared'): void {
    const related = [{ source: this.module.source, span: first, message: `first ${what} here` }];
    this.report('E_DUPLICATE', name, `\`${name.text}\` is ${what} twice`, { related, help: 'rename or remove one' });
  }

  /** Reports each name that repeats an earlier one. */
  requireDistinct(names: readonly Name[], what?: string): void {
    if (names.length < 2) return;
    const seen = new Map<string, Name>();
    for (const name of names) {
      const first = seen.get(name.text);
      if (first && name.text !== '_') this.reportDuplicate(name, first, what);
      else seen.set(name.text, name);
    }
  }

  /** What the name stands for, with no report; one of them if it is ambiguous. */
  peek(text: string): Definition | undefined {
    return this.module.own.get(text) ?? this.module.imported.get(text)?.[0].definition ?? this.builtins.get(text);
  }

  /** The definition behind `path`, or null after a report. `others` are further names that it may be a slip for. */
  find<W extends Wanted>(path: Path, wanted: W, others: () => Iterable<string> = () => []): Found<W> | null {
    const { name } = path;
    const found = path.module ? this.findInAlias(path.module, name) : this.findPlain(name, wanted, others);
    if (!found || fits(found, wanted)) return found as Found<W> | null;
    this.report('E_UNKNOWN_NAME', name, `\`${name.text}\` is ${NOUNS[found.kind]}, not ${NOUNS[wanted]}`, {
      related: declaredAt(found),
      help: usageOf(found),
    });
    return null;
  }

  private findPlain(name: Name, wanted: Wanted, others: () => Iterable<string>): Definition | null {
    const { own, imported, source } = this.module;
    const found = this.peek(name.text);
    if (this.broken.has(name.text)) return null;
    if (!found) {
      const details = this.suggested++ < MAX_SUGGESTED ? suggestionsFor(this.module, name, wanted, others()) : {};
      const code = /^MC_\d+$/.test(name.text) ? 'E_MONOMER' : 'E_UNKNOWN_NAME';
      this.report(code, name, `unknown ${wanted === 'method' ? 'function' : wanted} \`${name.text}\``, details);
      return null;
    }
    const offers = own.has(name.text) ? undefined : imported.get(name.text);
    if (!offers || offers.length === 1) return found;
    this.report('E_AMBIGUOUS_NAME', name, `\`${name.text}\` comes from more than one import`, {
      related: offers.map(({ through }) => ({ source, span: through.path, message: `offers \`${name.text}\`` })),
      help: `import one of them with \`as lib\`, and write \`lib.${name.text}\``,
    });
    return null;
  }

  private findInAlias(alias: Name, name: Name): Definition | null {
    const module = this.module.aliases.get(alias.text);
    if (module) return this.findOffered(module, name, 'E_UNKNOWN_NAME');
    this.report('E_UNKNOWN_NAME', alias, `unknown module \`${alias.text}\``, {
      help: `name a module with \`import "…" as ${alias.text};\``,
      fixes: renamings(alias, this.module.aliases.keys()),
    });
    return null;
  }

  private findOffered(module: Module, name: Name, code: DiagnosticCode): Definition | null {
    const found = module.offered.get(name.text);
    if (found) return found;
    const hidden = module.own.get(name.text);
    const details = hidden
      ? { help: 'a name that starts with `_` is private to its file', related: declaredAt(hidden) }
      : { fixes: renamings(name, module.offered.keys()) };
    this.report(code, name, `${module.source.path} does not offer \`${name.text}\``, details);
    return null;
  }

  private declareItems(): void {
    const { tree, own, offered } = this.module;
    const names: Name[] = [];
    for (const item of tree.items) {
      if (item.kind === 'import' && item.takes.form === 'alias') names.push(item.takes.alias);
      if (item.kind === 'import' || item.kind === 'test') continue;
      const { text } = item.name;
      names.push(item.name);
      if (fits(item, 'type') && PRIMITIVES.has(text)) {
        this.report('E_DUPLICATE', item.name, `\`${text}\` is a built-in type`, { help: 'choose another name' });
      }
      if (own.has(text)) this.broken.add(text);
      own.set(text, item);
      if (!text.startsWith('_')) offered.set(text, item);
    }
    this.requireDistinct(names);
  }

  private take(item: ImportDecl, dependency: Module): void {
    const { takes } = item;
    if (takes.form === 'alias') {
      this.module.aliases.set(takes.alias.text, dependency);
    } else if (takes.form === 'all') {
      for (const [text, definition] of dependency.offered) this.admit(text, definition, item);
    } else {
      for (const name of takes.names) {
        const definition = this.findOffered(dependency, name, 'E_IMPORT');
        if (definition) this.admit(name.text, definition, item);
        else this.broken.add(name.text);
      }
    }
  }

  private admit(text: string, definition: Definition, through: ImportDecl): void {
    const { imported, offered, own } = this.module;
    const offer = { definition, through };
    imported.set(text, withOffer(imported.get(text), offer));
    if (!through.isPublic || own.has(text)) return;
    const offers = withOffer(this.passedOn.get(text), offer);
    this.passedOn.set(text, offers.slice(0, 1));
    offered.set(text, offers[0].definition);
    if (offers.length === 1) return;
    this.report('E_DUPLICATE', through.path, `two \`pub import\`s offer \`${text}\``, { help: 'offer only one' });
  }
}

interface Offer {
  definition: Definition;
  through: ImportDecl;
}

/** Whether it is the library's, and came with a whole module instead of being asked for by name. */
function givesWay({ definition, through }: Offer): boolean {
  return (
    through.takes.form === 'all' && (definition.kind === 'builtin' || definition.source.id.startsWith(LIBRARY_FOLDER))
  );
}

/** The offers of one name that still compete once `offer` is made. */
function withOffer(offers: Offer[] | undefined, offer: Offer): Offer[] {
  if (!offers) return [offer];
  if (givesWay(offers[0]) !== givesWay(offer)) return givesWay(offer) ? offers : [offer];
  return offers.some(({ definition }) => definition === offer.definition) ? offers : [...offers, offer];
}

function usageOf(definition: Definition): string | null {
  if (definition.kind === 'struct') return `build one with \`${definition.name.text} { … }\``;
  if (definition.kind !== 'enum' || definition.variants.length === 0) return null;
  return `name one of its cases, as in \`${definition.name.text}::${definition.variants[0].name.text}\``;
}
