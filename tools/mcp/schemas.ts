// The shapes that several tools share.
import { z } from '../../host/bundled/mcp-server.js';
import { isAbsolute, LIBRARY_FOLDER, normalize } from '../../compiler/modules/paths.js';
import { ENTRY } from './limits.js';

/** A result may gain fields in a later version, so clients must not reject those that they do not know. */
export function result<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape> {
  return z.object(shape).meta({ additionalProperties: true });
}

export function list<Item extends z.ZodType>(item: Item): z.ZodReadonly<z.ZodArray<Item>> {
  return z.array(item).readonly();
}

/** `z.record` would drop the key `__proto__` without a word; this hands on the object as it came. */
export function dictionary<Value>(values: z.ZodType<Value>): z.ZodType<Record<string, Value>> {
  const { type } = z.toJSONSchema(values);
  const checked = z.unknown().superRefine((given, context) => {
    if (typeof given !== 'object' || given === null || Array.isArray(given))
      return context.addIssue('expected an object');
    for (const [key, value] of Object.entries(given)) {
      const message = values.safeParse(value).error?.issues[0].message;
      if (message) return context.addIssue({ code: 'custom', path: [key], message });
    }
  });
  return checked.meta({ type: 'object', additionalProperties: type ? { type } : true }) as z.ZodType<
    Record<string, Value>
  >;
}

export const wellFormed = z.string().refine((text) => !/\p{Surrogate}/u.test(text), 'holds half of a surrogate pair');

function problemOfName(name: string, taken: ReadonlySet<string>): string | undefined {
  const path = normalize(name);
  if (path === '' || isAbsolute(name) || /[\\\p{Cc}]/u.test(name))
    return 'a name is a relative path, with / between folders';
  if (name.split('/').includes('..')) return 'a name cannot hold ".."';
  if (path.startsWith(LIBRARY_FOLDER)) return `${LIBRARY_FOLDER} is the bundled library; choose another folder`;
  if (path === ENTRY) return `${ENTRY} is the name of \`source\``;
  return taken.has(path) ? `another name also means ${path}` : undefined;
}

const files = dictionary(z.string()).superRefine((given, context) => {
  const taken = new Set<string>();
  for (const name of Object.keys(given ?? {})) {
    const message = problemOfName(name, taken);
    if (message) return context.addIssue({ code: 'custom', path: [name], message });
    taken.add(normalize(name));
  }
});

export const PROGRAM = {
  source: z.string().describe(`The text of a PCD file, which is called ${ENTRY}.`),
  files: files.optional().describe('Further files that it imports, by relative path: {"lib.pcd": "fn f() { 1 }"}.'),
};

const range = { line: z.number(), column: z.number(), end_line: z.number(), end_column: z.number() };

const diagnostic = result({
  code: z.string(),
  severity: z.enum(['error', 'warning']),
  message: z.string(),
  file: z.string(),
  ...range,
  help: z.string().nullable(),
  related: list(result({ file: z.string(), message: z.string(), ...range })),
  fixes: list(result({ title: z.string(), safe: z.boolean(), edits: list(result({ ...range, text: z.string() })) })),
}).describe('Lines and columns count from 1, columns in code points. The end is exclusive.');

export const DIAGNOSED = {
  diagnostics: list(diagnostic),
  diagnostics_omitted: z.number().optional().describe('How many more there are.'),
};

export const PLACE = { file: z.string(), line: z.number() };

export const FAULT = {
  code: z.string(),
  message: z.string(),
  ...PLACE,
  stack: list(result({ name: z.string(), ...PLACE })).describe('Innermost first, without the middle of a long one.'),
};
