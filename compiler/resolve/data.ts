// Resolves uses of structs and enums, and the patterns of `let`, `for` and `match`.
import { renamings } from '../diagnostics/nearest.js';
import { counted, listed } from '../diagnostics/wording.js';
import type {
  EnumDecl,
  Name,
  NamePattern,
  OrPattern,
  Pattern,
  StructExpr,
  VariantDecl,
  VariantExpr,
  VariantPattern,
  VariantTarget,
} from '../syntax/ast.js';
import { endsOf } from '../syntax/ranges.js';
import type { Context } from './context.js';
import { declaredAt } from './namespace.js';
import type { Variable } from '../syntax/symbols.js';

/** Each takes a line of BIR, which has no room for more. Stopping here spares the checker. */
const MAX_IMPLIED_FIELDS = 1_000_000;

export function resolveStruct(context: Context, literal: StructExpr): void {
  const { names } = context;
  const given = literal.fields.map(({ name }) => name);
  names.requireDistinct(given, 'given');
  const decl = (literal.target = context.find(literal.path, 'struct'));
  if (!decl || names.impliedFields > MAX_IMPLIED_FIELDS) return;
  names.impliedFields += Math.max(0, decl.fields.length - given.length);
  if (names.impliedFields > MAX_IMPLIED_FIELDS) {
    return names.report(
      'E_TOO_LARGE',
      literal.path,
      `this file's struct literals leave out over ${MAX_IMPLIED_FIELDS} fields in all`,
    );
  }
  const declared = new Set(decl.fields.map(({ name }) => name.text));
  const missing = new Set(declared);
  for (const { text } of given) missing.delete(text);
  const notGiven = [...missing];
  for (const field of literal.base ? [] : decl.fields) {
    if (field.default && missing.delete(field.name.text)) context.use(field.default, literal.path);
  }
  const unknown = given.filter(({ text }) => !declared.has(text));
  const related = declaredAt(decl);
  for (const name of unknown) {
    // In `Point { z }` the name is the value too.
    const isShorthand = literal.fields.some(({ value }) => value.start === name.start);
    const fixes = isShorthand ? [] : renamings(name, notGiven);
    names.report('E_FIELD', name, `\`${decl.name.text}\` has no field \`${name.text}\``, { related, fixes });
  }
  if (unknown.length === 0 && missing.size > 0 && !literal.base) {
    const help = 'give every field, or take the rest from another value with `..other`';
    names.report('E_FIELD', literal.path, `this \`${decl.name.text}\` lacks ${listed([...missing])}`, {
      related,
      help,
    });
  }
}

const variantTables = new WeakMap<EnumDecl, Map<string, VariantDecl>>();

function variantsOf(owner: EnumDecl): Map<string, VariantDecl> {
  const table = variantTables.get(owner) ?? new Map(owner.variants.toReversed().map((each) => [each.name.text, each]));
  variantTables.set(owner, table);
  return table;
}

export function resolveVariant(
  context: Context,
  use: VariantExpr | VariantPattern,
  given: number,
): VariantTarget | null {
  const owner = context.find(use.path, 'enum');
  if (!owner) return null;
  const { text } = use.name;
  const variant = variantsOf(owner).get(text);
  if (!variant) {
    const fixes = renamings(
      use.name,
      owner.variants.map(({ name }) => name.text),
    );
    const message = `\`${owner.name.text}\` has no case \`${text}\``;
    context.names.report('E_UNKNOWN_NAME', use.name, message, { related: declaredAt(owner), fixes });
    return null;
  }
  if (variant.fields.length === given) return { owner, variant };
  const message = `\`${owner.name.text}::${text}\` holds ${counted(variant.fields.length, 'value')}, not ${given}`;
  const related = [{ source: owner.source, span: variant, message: 'declared here' }];
  context.names.report('E_ARITY', use, message, { related });
  return null;
}

/** Resolves the names of a `let` or `for` pattern to what `bind` gives for each. */
export function resolveBinding(context: Context, pattern: Pattern, bind: (name: Name) => Variable): void {
  if (pattern.kind === 'name') return void (pattern.target = bind(pattern.path.name));
  const uses = namesIn(pattern);
  context.names.requireDistinct(
    uses.map(({ path }) => path.name),
    'bound',
  );
  for (const use of uses) use.target = bind(use.path.name);
}

function namesIn(pattern: Pattern): NamePattern[] {
  return pattern.kind === 'name' ? [pattern] : 'parts' in pattern ? pattern.parts.flatMap(namesIn) : [];
}

/** Resolves the pattern of a `match` arm, and adds its variables to the current block. */
export function resolveArmPattern(context: Context, pattern: Pattern): void {
  // The alternatives of an or-pattern share their variables.
  const variables = new Map<string, Variable>();

  /** Returns the names that `part` binds. */
  function resolve(part: Pattern): Name[] {
    if (part.kind === 'name') return resolveName(part);
    if (part.kind === 'or') return resolveAlternatives(part);
    if (part.kind === 'variant') part.target = resolveVariant(context, part, part.parts.length);
    if (part.kind === 'array')
      return part.parts.flatMap((each, at) =>
        at === part.restAt && each.kind === 'name' ? bind(each) : resolve(each),
      );
    if (part.kind === 'tuple' || part.kind === 'variant') return part.parts.flatMap(resolve);
    for (const end of part.kind === 'range' ? endsOf(part) : []) {
      if (end.kind === 'name') end.target = context.find(end.path, 'constant');
    }
    part.kind satisfies 'range' | 'wildcard' | 'int' | 'float' | 'string' | 'bool';
    return [];
  }

  function resolveName(part: NamePattern): Name[] {
    const { module, name } = part.path;
    if (module || (context.names.peek(name.text)?.kind === 'const' && !context.scope.sees(name.text))) {
      part.target = context.find(part.path, 'constant');
      return [];
    }
    return bind(part);
  }

  function bind(part: NamePattern): Name[] {
    const { name } = part.path;
    part.target = variables.get(name.text) ?? context.scope.addLocal(name);
    variables.set(name.text, part.target);
    return [name];
  }

  function resolveAlternatives({ alternatives }: OrPattern): Name[] {
    const bound = alternatives.map(resolve);
    const key = (names: Name[]): string =>
      names
        .map(({ text }) => text)
        .sort()
        .join();
    const odd = bound.findIndex((names) => key(names) !== key(bound[0]));
    if (odd >= 0) {
      context.names.report('E_SYNTAX', alternatives[odd], 'every alternative of a pattern must bind the same names', {
        related: [{ source: context.names.module.source, span: alternatives[0], message: 'the first alternative' }],
        help: 'write `_` for a part that is not needed, or use two arms',
      });
    }
    return bound[0];
  }

  context.names.requireDistinct(resolve(pattern), 'bound');
}
