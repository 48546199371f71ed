// Reads the parts of a JSON Schema that declarations are made from. A schema comes from a server, and may be anything.
import { isRecord } from '../../host/embed/options.js';

export type Schema = Readonly<Record<string, unknown>>;

/** Below this many levels a type is `any`. Checks of values go all the way down. */
export const MAX_SCHEMA_DEPTH = 8;

export const SCALARS = new Map<unknown, string>([
  ['string', 'string'],
  ['integer', 'i64'],
  ['number', 'f64'],
  ['boolean', 'bool'],
]);

export function isObject(json: unknown): json is Record<string, unknown> {
  return isRecord(json);
}

/** Follows a `$ref` within `root`. What is no schema, or lies elsewhere, says nothing. */
export function resolved(schema: unknown, root: Schema): Schema {
  for (let hops = 0; isObject(schema) && hops < MAX_SCHEMA_DEPTH; hops++) {
    const { $ref } = schema;
    if (typeof $ref !== 'string') return schema;
    const [start, ...steps] = $ref.split('/').map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
    schema = start === '#' && steps.reduce<unknown>((part, step) => isObject(part) && part[step], root);
  }
  return {};
}

export interface Property {
  name: string;
  schema: Schema;
  isRequired: boolean;
  description: string;
}

export function propertiesOf({ properties, required }: Schema, root: Schema): Property[] {
  const needed = new Set(Array.isArray(required) ? required : []);
  return Object.entries(isObject(properties) ? properties : {}).map(([name, written]) => {
    const schema = resolved(written, root);
    const description = (isObject(written) ? written.description : undefined) ?? schema.description;
    return {
      name,
      schema,
      isRequired: needed.has(name),
      description: typeof description === 'string' ? description : '',
    };
  });
}
