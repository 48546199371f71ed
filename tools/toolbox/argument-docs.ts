// A tool's input schema as a list for people and models to read. Nothing is checked against this text.
import { MAX_SCHEMA_DEPTH, propertiesOf, resolved, SCALARS, type Schema } from './schema.js';

const BOUNDS = ['minimum', 'maximum', 'minLength', 'maxLength', 'minItems', 'maxItems', 'pattern', 'format', 'default'];

export function argumentDocs(root: Schema): string[] {
  const listed = new Set<Schema>();

  /** The schemas of the maps within it are added to `maps`. */
  function kindOf(schema: Schema, maps: Schema[], depth = 0): string {
    const { type, items, anyOf, oneOf } = schema;
    const inner = (part: unknown): string => (depth < 2 ? kindOf(resolved(part, root), maps, depth + 1) : 'any');
    const values = 'const' in schema ? [schema.const] : schema.enum;
    if (Array.isArray(values)) return values.map((value) => JSON.stringify(value)).join(' | ');
    const choices = Array.isArray(type) ? type.map((each: unknown) => ({ ...schema, type: each })) : (anyOf ?? oneOf);
    if (Array.isArray(choices)) return choices.map(inner).join(' | ');
    if (type === 'array') return `array<${inner(items)}>`;
    if (type !== 'object') return SCALARS.get(type) ?? (type === 'null' ? '()' : 'any');
    maps.push(schema);
    return 'map';
  }

  function keysOf(map: Schema, depth: number): string[] {
    if (listed.has(map) || depth >= MAX_SCHEMA_DEPTH) return [];
    listed.add(map);
    return propertiesOf(map, root).flatMap(({ name, schema, isRequired, description }) => {
      const maps: Schema[] = [];
      const bounds = BOUNDS.filter((key) => key in schema && Math.abs(Number(schema[key])) !== Number.MAX_SAFE_INTEGER);
      const facts = [
        kindOf(schema, maps),
        ...(isRequired ? [] : ['optional']),
        ...bounds.map((key) => `${key} ${JSON.stringify(schema[key])}`),
      ];
      const line = `${'  '.repeat(depth)}- ${JSON.stringify(name)}: ${facts.join(', ')}. ${description}`;
      return [line, ...maps.flatMap((each) => keysOf(each, depth + 1))];
    });
  }

  return keysOf(resolved(root, root), 0);
}
