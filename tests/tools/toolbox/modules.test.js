// The modules that are generated from tools, and the checks of their arguments.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compile } from '../../../dist/compiler/compile.js';
import { load } from '../../../dist/index.js';
import { catalogOf, search } from '../../../dist/tools/toolbox/catalog.js';
import { scriptOptions, toolFunctions } from '../../../dist/tools/toolbox/script.js';

const object = (properties, more) => ({ type: 'object', properties, required: Object.keys(properties), ...more });
const [string, integer] = [{ type: 'string' }, { type: 'integer' }];
const one = (tool) => catalogOf([{ name: 's', tools: [{ name: 't', inputSchema: object({}), ...tool }] }]);

function compiled(catalog, body) {
  const content = `${[...catalog.modules.keys()].map((path) => `import "${path}";`).join(' ')} PC a { ${body} }`;
  const result = compile(
    { path: 'a.pcd', content },
    scriptOptions(catalog, '', () => ({ problem: 'no file' })),
  );
  return { ...result, errors: result.diagnostics.filter(({ severity }) => severity === 'error').map((e) => e.message) };
}

async function run(catalog, body, value = 'sent') {
  const { bir, errors } = compiled(catalog, body);
  expect(errors).toEqual([]);
  const result = await load(bir).program.runAsync({}, { host: toolFunctions(catalog, async () => ({ value })) });
  return result.kind === 'value' ? result.value : `${result.fault.code}: ${result.fault.message}`;
}

test('each tool gets a name of its own, which hides no built-in', () => {
  const tools = (...names) => names.map((name) => ({ name, inputSchema: object({}) }));
  const catalog = catalogOf([
    { name: 'a', tools: tools('get-sum', 'read', 'find', 'match', '2fa', 'b_read', '__proto__', 'é', 'x.y', 'x-y') },
    { name: '../b', tools: tools('read') },
    { name: 'empty', tools: [] },
  ]);
  const names = 'get_sum a_read a_find a_match a_2fa b_read proto a a_x_y a_x_y_2 b_read_2'.split(' ');
  expect(catalog.entries.map((entry) => entry.function)).toEqual(names);
  expect([...catalog.modules.keys()]).toEqual(['tools/a.pcd', 'tools/.._b.pcd', 'tools/empty.pcd']);
  expect(compiled(catalog, `OUTPUT [${names.map((name) => `${name}(#{})`)}];`).errors).toEqual([]);
  expect(search(catalog, 'READ tools/a').map((entry) => entry.function)).toEqual(['a_read', 'b_read']);
});

test('whatever a server says stays text', () => {
  const pieces = ['\n', '\r', '\u2028', '\0', '\x1b[2J', '\ud800', '"', '*/', '/*', '}', '\\', 'fn evil() { 1 }'];
  const words = ['fn', 'PC', '_', 'type', 'test', 'extern', 'self', 'result', 'MC_1', 'i64', 'null', 'x', '__proto__'];
  const text = fc.array(fc.constantFrom(...pieces, ...words), { maxLength: 3 }).map((parts) => parts.join(''));
  const holds = (server, name, description, key) => {
    const schema = object({ [key]: { ...string, description, enum: [description], pattern: key } });
    const tools = [{ name, description, inputSchema: schema, outputSchema: schema }];
    const catalog = catalogOf([{ name: server, tools }]);
    const [{ function: called, declaration }] = catalog.entries;
    const { errors, program } = compiled(catalog, `let m = #{}; OUTPUT ${called}(m);`);
    expect(errors).toEqual([]);
    const items = program.modules[0].tree.items.filter(({ kind }) => kind !== 'struct');
    expect(items).toMatchObject([{ isExtern: true, name: { text: called } }]);
    expect(declaration.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Surrogate}\u2028]/u);
  };
  for (const word of words) holds(word, word, word, word);
  fc.assert(fc.property(text, text, text, text, holds), { seed: 1, numRuns: 100 });
});

describe('a result', () => {
  const node = object({ n: { type: 'number' }, kids: { type: 'array', items: { $ref: '#/$defs/node' } } });
  test.each([
    [object({ a: integer, b: string }, { required: ['a'] }), { a: 1, c: 2 }, 'TResult { a: 1, b: () }'],
    [object({ a: { type: ['string', 'null'] } }), { a: null }, 'TResult { a: () }'],
    [object({ 'a-b': integer }), { 'a-b': 1 }, '#{"a-b": 1}'],
    [object({ a: integer }, { additionalProperties: string }), { a: 1, b: 'x' }, '#{"a": 1, "b": "x"}'],
    [{ type: 'object', additionalProperties: { type: 'number' } }, { a: 1 }, '#{"a": 1.0}'],
    [
      object({ top: { $ref: '#/$defs/node' } }, { $defs: { node } }),
      { top: { n: 1, kids: [{ n: 2, kids: [] }] } },
      'TResult { top: TResultTop { n: 1.0, kids: [#{"n": 2, "kids": []}] } }',
    ],
  ])('of %j is typed', async (outputSchema, value, shown) => {
    expect(await run(one({ outputSchema }), 'OUTPUT to_string(t(#{}));', value)).toBe(shown);
  });

  test('has only the fields of its schema', () => {
    expect(compiled(one({ outputSchema: object({ cents: integer }) }), 'OUTPUT t(#{}).cent;').errors).toHaveLength(1);
  });
});

describe('arguments', () => {
  const choice = { anyOf: [object({ k: { const: 'a' }, n: integer }), object({ k: { const: 'b' } })] };
  const properties = { id: { ...integer, minimum: 1 }, tags: { type: 'array', items: { enum: ['x', 'y'] } }, choice };
  const catalog = one({ inputSchema: object(properties, { required: ['id'], additionalProperties: false }) });
  const HOLES = 'let (n, x, b, k) = (1, "x", "b", "id");';

  test.each([
    ['#{}', 'args lacks the key "id"'],
    ['#{"id": "7"}', 'args["id"] must be integer'],
    ['#{"id": -1}', 'args["id"] must be >= 1'],
    ['#{"id": n, "di": n}', 'args cannot have the key "di"'],
    ['#{"id": n, "tags": [x, "z"]}', 'args["tags"][1] must be one of ["x","y"]'],
    ['#{"id": n, "choice": #{"k": "c"}}', 'args["choice"]["k"] must be "a"'],
  ])('%s are refused when compiled, and when computed', async (args, message) => {
    expect(compiled(catalog, `${HOLES} OUTPUT t(${args});`).errors).toEqual([expect.stringContaining(message)]);
    expect(compiled(catalog, `${HOLES} OUTPUT (|| ${args}.t())();`).errors).toHaveLength(1);
    const fault = await run(catalog, `${HOLES} let m = ${args}; OUTPUT t(m);`);
    expect([fault.slice(0, 6), fault]).toEqual(['F_TYPE', expect.stringContaining(message)]);
  });

  test.each(['#{"id": n + 1}', '#{k: 1}', '#{"id": 1, "tags": [x]}', '#{"id": 1, "choice": #{"k": b}}'])(
    '%s are not refused for what is computed',
    async (args) => expect(await run(catalog, `${HOLES} OUTPUT t(${args});`)).toBe('sent'),
  );

  test.each(['9007199254740993', '1.0 / 0.0', '#{1: 2}'])('cannot hold %s', async (value) => {
    expect(await run(one({}), `OUTPUT t(#{"a": [${value}]});`)).toMatch(/^F_TYPE: args\["a"\]\[0\] .* JSON cannot/);
  });

  test.each([
    [object({ a: { $ref: 'other.json' } }), /^F_IO: the input schema of t cannot be read/],
    [object({ a: string }, { $async: true }), /^F_TYPE/],
    [object({ constructor: {} }), /^F_TYPE/],
    [object({ a: { pattern: '^\\-\\_' } }, { $schema: 'http://json-schema.org/draft-07/schema#' }), /^sent/],
  ])('meet the odd schema %j', async (inputSchema, outcome) => {
    expect(await run(one({ inputSchema }), 'let m = #{"a": 1}; OUTPUT t(m);')).toMatch(outcome);
  });
});
