// Reads types, and the declarations of structs and variants.
import { MAX_TYPE_NESTING } from '../limits.js';
import { ANY, Kind } from '../values/kinds.js';
import { Shape } from '../values/record.js';
import { Type } from '../values/type.js';
import { interned, type LineReader, NAME, shownName, SYMBOL, VARIANT } from './line-reader.js';
import type { BirFunction } from './program.js';

export const ANY_TYPE = new Type(ANY, 'any');
export const FUNCTION_TYPE = new Type(Kind.function, 'function');

const PLAIN_TYPES = new Map([
  ['any', ANY_TYPE],
  ['function', FUNCTION_TYPE],
  ...(['i64', 'f64', 'bool', 'string', 'array', 'map'] as const).map(
    (name) => [name, new Type(Kind[name], name)] as const,
  ),
]);

/** `declared` holds the names of the structs that the program has. */
export function readType(line: LineReader, declared: ReadonlySet<string>, depth = 0): Type {
  if (depth > MAX_TYPE_NESTING) throw line.error(`a type nests more than ${MAX_TYPE_NESTING} levels deep`);
  const inner = (): Type => readType(line, declared, depth + 1);
  const texts = (parts: Type[]): string => parts.map((part) => part.text).join(', ');
  const { word } = line;
  if (word === '(') {
    const parts = line.list(inner);
    return new Type(Kind.tuple, `(${texts(parts)})`, parts);
  }
  if (word === 'struct' || word === 'enum') {
    line.advance();
    const symbol = line.matching(SYMBOL, 'a name');
    // An enum without cases has no declaration, and no value.
    if (word === 'struct' && !declared.has(symbol)) throw line.error(`the struct ${symbol} is not declared`);
    return new Type(Kind[word], shownName(symbol), [], interned(symbol));
  }
  const plain = PLAIN_TYPES.get(word);
  if (plain === undefined) throw line.unexpected('a type');
  line.advance();
  if (line.word !== '<' || (word !== 'array' && word !== 'map')) return plain;
  const parts = line.list(inner, '<', '>');
  if (parts.length !== (word === 'array' ? 1 : 2)) throw line.error('write array<T> or map<K, V>');
  return new Type(plain.kind, `${word}<${texts(parts)}>`, parts);
}

/** `name: type`, as for an input. With `allowsBlanks`, several may be called `_`. */
export function readNamedTypes(
  line: LineReader,
  declared: ReadonlySet<string>,
  allowsBlanks = false,
): { name: string; type: Type }[] {
  const seen = new Set<string>();
  return line.list(() => {
    const name = line.matching(NAME, 'a name');
    if (seen.has(name) && !(allowsBlanks && name === '_')) throw line.error(`${name} is declared twice`);
    seen.add(name);
    line.expect(':');
    return { name, type: readType(line, declared) };
  });
}

export function readShapeSymbol(line: LineReader, keyword: string): string {
  return keyword === 'struct'
    ? line.matching(SYMBOL, 'the name of a struct')
    : line.matching(VARIANT, 'a name such as Enum::Case');
}

/** `(name: type, name: type = @f, ..)`. */
function readStruct(
  line: LineReader,
  symbol: string,
  declared: ReadonlySet<string>,
  readDefault: () => BirFunction,
): Shape {
  const fields = new Map<string, Type>();
  const defaults: (BirFunction | null)[] = [];
  let isOpen = false;
  line.list(() => {
    if (isOpen) throw line.unexpected('")"');
    if ((isOpen = line.accept('..'))) return;
    const name = line.matching(NAME, 'a name');
    if (fields.has(name)) throw line.error(`${name} is declared twice`);
    line.expect(':');
    fields.set(name, readType(line, declared));
    defaults.push(line.accept('=') ? readDefault() : null);
  });
  const shape = new Shape(Kind.struct, shownName(symbol), fields.size);
  return Object.assign(shape, { fieldNames: [...fields.keys()], fieldTypes: [...fields.values()], defaults, isOpen });
}

function readVariant(line: LineReader, symbol: string, declared: ReadonlySet<string>): Shape {
  const fieldTypes = line.list(() => readType(line, declared));
  return Object.assign(new Shape(Kind.enum, shownName(symbol), fieldTypes.length), { fieldTypes });
}

/** What follows the name in a `struct` or `variant` declaration, up to any `where`. */
export function readShape(
  line: LineReader,
  symbol: string,
  declared: ReadonlySet<string>,
  readDefault: () => BirFunction,
): Shape {
  const shape = symbol.includes('::')
    ? readVariant(line, symbol, declared)
    : readStruct(line, symbol, declared, readDefault);
  shape.typeSymbol = interned(symbol.split('::')[0]);
  return shape;
}
