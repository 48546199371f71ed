// The PCD type of a tool's result, from its output schema. Whatever the schema allows must fit the type, so a part
// that PCD cannot express is `any`.
import { KEYWORDS } from '../../compiler/syntax/tokens.js';
import { MAX_SCHEMA_DEPTH, propertiesOf, resolved, SCALARS, type Schema } from './schema.js';
import { claim, docComment, wordOf } from './text.js';

function isFieldName(name: string): boolean {
  return /^_*[A-Za-z]\w*$/.test(name) && !/^MC_\d/.test(name) && !(KEYWORDS as readonly string[]).includes(name);
}

function capitalised(name: string): string {
  return wordOf(name).replace(/(?:^|_)(.)/g, (_, first: string) => first.toUpperCase());
}

/** `structs` declares what `type` names. Their names start with the function's, and are added to `taken`. */
export function resultType(
  root: Schema,
  functionName: string,
  taken: Set<string>,
): { type: string; structs: string[] } {
  const structs: string[] = [];
  const known = new Map<Schema, string>();

  function objectType(schema: Schema, name: string, depth: number): string {
    const properties = propertiesOf(schema, root);
    // A struct drops the keys that it does not list, so it is not used where the schema promises others.
    const hasOthers = ['additionalProperties', 'patternProperties', 'allOf', 'anyOf', 'oneOf', 'if'].some(
      (keyword) => schema[keyword],
    );
    if (hasOthers || properties.length === 0 || !properties.every((each) => isFieldName(each.name))) {
      const isUniform = properties.length === 0 && !schema.patternProperties;
      return `map<string, ${isUniform ? typeOf(schema.additionalProperties, `${name}Value`, depth) : 'any'}>`;
    }
    const struct = claim(name, taken);
    const fields = properties.map(({ name: field, schema: inner, isRequired, description }) => {
      const type = isRequired ? typeOf(inner, struct + capitalised(field), depth) : 'any = ()';
      return `${description && docComment(description, '    ')}    ${field}: ${type},\n`;
    });
    structs.push(`struct ${struct} {\n${fields.join('')}    ..\n}\n`);
    return struct;
  }

  function typeOf(written: unknown, name: string, depth: number): string {
    const schema = resolved(written, root);
    if (depth >= MAX_SCHEMA_DEPTH || schema.nullable === true) return 'any';
    const earlier = SCALARS.get(schema.type) ?? known.get(schema);
    if (earlier !== undefined) return earlier;
    // A schema that holds itself finds this.
    known.set(schema, 'any');
    if (schema.type === 'object') known.set(schema, objectType(schema, name, depth + 1));
    if (schema.type === 'array')
      known.set(schema, `array<${schema.prefixItems ? 'any' : typeOf(schema.items, `${name}Item`, depth + 1)}>`);
    return known.get(schema) ?? 'any';
  }

  return { type: typeOf(root, `${capitalised(functionName)}Result`, 0), structs };
}
