// Parses declarations.
import type {
  Annotation,
  Block,
  CircuitDecl,
  Clause,
  Declared,
  Expr,
  FieldDecl,
  FunctionDecl,
  ImportDecl,
  Item,
  Name,
  TypeExpr,
  VariantDecl,
} from './ast.js';
import { parseLiteral, parseString, plainPath } from './atoms.js';
import type { Cursor } from './cursor.js';
import { nameExpr, parseExpression } from './expressions.js';
import { parseBlock, parseClause } from './statements.js';
import { parseAnnotatedType, parseParameter, parseReturnType, parseType } from './types.js';

/** What precedes a declaration's keyword. */
export type Preamble = Omit<Declared, 'end'>;

export function atItem(cursor: Cursor): boolean {
  const { kind, value } = cursor.token;
  if (kind === 'fn') return cursor.peek(1).kind === 'name';
  if (kind !== 'name')
    return kind === '@' || kind === 'import' || kind === 'const' || kind === 'struct' || kind === 'enum';
  const next = cursor.peek(1).kind;
  if (next === 'fn') return value === 'extern' && cursor.peek(2).kind === 'name';
  if (next === 'name') return value === 'type' || value === 'domain';
  return (next === 'string' && value === 'test') || (next === 'import' && value === 'pub');
}

export function parsePreamble(cursor: Cursor): Preamble {
  const { start } = cursor.token;
  const gapStart = cursor.end;
  const annotations: Annotation[] = [];
  while (cursor.at('@')) annotations.push(parseAnnotation(cursor));
  return { source: cursor.source, doc: docBetween(cursor, gapStart, cursor.token.start), annotations, start };
}

function docBetween({ source }: Cursor, start: number, end: number): string {
  const gap = source.text.slice(start, end);
  if (!gap.includes('///')) return '';
  return Array.from(gap.matchAll(/^[ \t]*\/\/\/(?!\/) ?(.*)/gm), (line) => line[1].trimEnd()).join('\n');
}

function parseAnnotation(cursor: Cursor): Annotation {
  const { start } = cursor.next();
  const name = cursor.name("an annotation's name");
  const args = cursor.at('(') ? cursor.list('(', ')', parseAnnotationArgument) : [];
  return { name, args, start, end: cursor.end };
}

function parseAnnotationArgument(cursor: Cursor): Annotation['args'][number] {
  const label = cursor.at('name') ? cursor.name('a label') : null;
  if (label) cursor.expect(':', { help: 'write `@authored_by(agent: "name")`' });
  return { label, value: parseLiteral(cursor, 'a number, a string, `true` or `false`') };
}

export function parseItem(cursor: Cursor, preamble: Preamble = parsePreamble(cursor)): Item {
  const { kind, value } = cursor.token;
  switch (kind === 'name' && atItem(cursor) ? value : kind) {
    case 'pub':
    case 'import':
      return parseImport(cursor, preamble);
    case 'extern':
    case 'fn':
      return parseFunction(cursor, preamble);
    case 'const':
      return parseConst(cursor, preamble);
    case 'type':
      return parseTypeDecl(cursor, preamble);
    case 'domain':
      return parseDomain(cursor, preamble);
    case 'struct':
      return parseStruct(cursor, preamble);
    case 'enum': {
      const name = nameAfterKeyword(cursor);
      return { kind: 'enum', name, variants: cursor.list('{', '}', parseVariant), ...preamble, end: cursor.end };
    }
    case 'test': {
      cursor.next();
      const title = parseString(cursor, 'a title');
      return { kind: 'test', title, body: parseBlock(cursor), frame: null, ...preamble, end: cursor.end };
    }
    default:
      return cursor.fail('a declaration, such as `fn`, `struct` or `PC`');
  }
}

export function parseCircuit(cursor: Cursor, preamble: Preamble, items: Item[]): CircuitDecl {
  const name = nameAfterKeyword(cursor);
  const params = cursor.at('(') ? cursor.list('(', ')', parseParameter) : [];
  const contract = parseContract(cursor);
  const body = parseBlock(cursor, items);
  return { kind: 'circuit', name, params, ...contract, body, frame: null, ...preamble, end: body.end };
}

function nameAfterKeyword(cursor: Cursor): Name {
  const keyword = cursor.next().value;
  return cursor.name(`a name after \`${keyword}\``);
}

function parseImport(cursor: Cursor, preamble: Preamble): Item {
  const isPublic = cursor.next().kind !== 'import' && cursor.eat('import');
  const parseNames = (): Name[] => cursor.list('{', '}', () => cursor.name('a name to import'));
  let takes: ImportDecl['takes'] = { form: 'all' };
  if (cursor.at('{')) {
    takes = { form: 'from', names: parseNames() };
    if (!cursor.atWord('from')) cursor.fail('`from`');
    cursor.next();
  }
  const path = parseString(cursor, 'a path in quotes, such as "stdlib/math.pcd"');
  if (takes.form === 'all' && cursor.at('{')) takes = { form: 'names', names: parseNames() };
  if (takes.form === 'all' && !isPublic && cursor.at('as')) takes = { form: 'alias', alias: nameAfterKeyword(cursor) };
  cursor.eat(';');
  return { kind: 'import', isPublic, path, takes, ...preamble, end: cursor.end };
}

function parseConst(cursor: Cursor, preamble: Preamble): Item {
  const name = nameAfterKeyword(cursor);
  const type = parseAnnotatedType(cursor);
  cursor.expect('=');
  const value = parseExpression(cursor);
  cursor.semicolon();
  return { kind: 'const', name, type, value, frame: null, ...preamble, end: cursor.end };
}

function parseStruct(cursor: Cursor, preamble: Preamble): Item {
  const name = nameAfterKeyword(cursor);
  const fields: FieldDecl[] = [];
  let isOpen = false;
  cursor.list('{', '}', () => {
    if (isOpen) cursor.fail('`}`', { help: '`..` comes last' });
    isOpen = cursor.eat('..');
    if (!isOpen) fields.push(parseField(cursor, name));
  });
  return { kind: 'struct', name, fields, isOpen, ...preamble, end: cursor.end };
}

function parseField(cursor: Cursor, owner: Name): FieldDecl {
  const name = cursor.name('a field name');
  const type = parseAnnotatedType(cursor);
  const value = cursor.eat('=') ? parseExpression(cursor) : null;
  const field = { name, type, start: name.start, end: cursor.end };
  if (!value) return { ...field, default: null };
  const declared = { ...field, source: cursor.source, doc: '', annotations: [] };
  const title = { ...name, text: `${owner.text}.${name.text}` };
  return { ...field, default: { ...declared, kind: 'const', name: title, value, frame: null } };
}

/** The items, with the defaults of each struct's fields after it. */
export function withDefaults(items: readonly Item[]): Item[] {
  const all: Item[] = [];
  for (const item of items) {
    all.push(item);
    if (item.kind === 'struct') for (const field of item.fields) if (field.default) all.push(field.default);
  }
  return all;
}

function parseVariant(cursor: Cursor): VariantDecl {
  const name = cursor.name('the name of a case');
  return { name, fields: cursor.at('(') ? cursor.list('(', ')', parseType) : [], start: name.start, end: cursor.end };
}

function parseFunction(cursor: Cursor, preamble: Preamble): Item {
  const isExtern = cursor.eat('name');
  const name = nameAfterKeyword(cursor);
  const params = cursor.list('(', ')', parseParameter);
  const returns = parseReturnType(cursor);
  const contract = parseContract(cursor);
  const body = isExtern ? parseExternEnd(cursor, contract) : parseBlock(cursor);
  const { end } = body;
  return { kind: 'function', name, params, returns, ...contract, isExtern, body, frame: null, ...preamble, end };
}

type Contract = Pick<FunctionDecl, 'requires' | 'ensures'>;

function parseContract(cursor: Cursor): Contract {
  const [requires, ensures]: Clause[][] = [[], []];
  while (cursor.atWord('requires') || cursor.atWord('ensures')) {
    (cursor.atWord('requires') ? requires : ensures).push(parseClause(cursor));
  }
  return { requires, ensures };
}

function parseExternEnd(cursor: Cursor, { requires, ensures }: Contract): Block {
  const start = cursor.end;
  if (cursor.at('{')) cursor.fail('`;`', { help: 'an `extern fn` has no body: the host supplies it' });
  if (requires.length + ensures.length > 0) cursor.eat(';');
  else cursor.semicolon();
  return { kind: 'block', style: 'braces', statements: [], tail: null, start, end: cursor.end };
}

function parseRequires(cursor: Cursor): Clause[] {
  const clauses = [];
  while (cursor.atWord('requires')) clauses.push(parseClause(cursor));
  return clauses;
}

function parseTypeDecl(cursor: Cursor, preamble: Preamble): Item {
  const name = nameAfterKeyword(cursor);
  cursor.expect('=');
  const base = parseType(cursor);
  const requires = parseRequires(cursor);
  if (requires.length > 0) cursor.eat(';');
  else cursor.semicolon();
  return { kind: 'type', name, base, requires, range: null, frame: null, ...preamble, end: cursor.end };
}

/** `domain D: Range [low, high];` is `type D = i64 requires { self >= low && self <= high };`, or f64 for a float bound. */
function parseDomain(cursor: Cursor, preamble: Preamble): Item {
  const name = nameAfterKeyword(cursor);
  cursor.expect(':');
  const help = 'write `domain Speed: Range [0, 900];`';
  if (!cursor.atWord('Range')) cursor.fail('`Range`', { help });
  const { start, end } = cursor.next();
  cursor.expect('[', { help });
  const low = parseExpression(cursor);
  cursor.expect(',', { help });
  const high = parseExpression(cursor);
  cursor.expect(']', { help });
  const span = { start, end: cursor.end };
  cursor.semicolon();
  const baseName = { text: low.kind === 'float' || high.kind === 'float' ? 'f64' : 'i64', start, end };
  const base: TypeExpr = { kind: 'named', path: plainPath(baseName), args: [], target: null, start, end };
  const operands = [compareSelf('>=', low), compareSelf('<=', high)];
  const requires: Clause[] = [{ condition: { kind: 'logical', operator: '&&', operands, ...span }, ...span }];
  return { kind: 'type', name, base, requires, range: { low, high }, frame: null, ...preamble, end: cursor.end };
}

function compareSelf(operator: '>=' | '<=', operand: Expr): Expr {
  const { start, end } = operand;
  const first = nameExpr(plainPath({ text: 'self', start, end: start }));
  return { kind: 'binary', first, links: [{ operator, operand, start, end }], start, end };
}
