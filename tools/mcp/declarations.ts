// What `--tools` changes for a client: the tool `brikc_tools`, and what is said of `brikc_run`.
import type { McpServer, ToolAnnotations } from '@modelcontextprotocol/server';
import { z } from '../../host/bundled/mcp-server.js';
import { type Catalog, search } from '../toolbox/catalog.js';
import { MAX_RESULT_BYTES } from './limits.js';
import { list, result } from './schemas.js';

const PAGE = 50;

export const RUN_WITH_TOOLS = {
  description:
    'Runs the circuit, or calls one function, with limits on steps, time and memory. It can call the tools that brikc_tools declares, which may change things, and reaches nothing else. An i64 past 2^53 is given and returned as a string of digits.',
  annotations: { readOnlyHint: false, destructiveHint: true, idempotentHint: false, openWorldHint: true },
};

export function toolInstructions({ modules }: Catalog): string {
  const paths = [...modules.keys()].map((path) => `"${path}"`).join(', ');
  return `A script for brikc_run can call other servers' tools, as in name(#{"key": 1}), after it imports their modules (${paths}). Find their declarations with brikc_tools.`;
}

const inputSchema = z.strictObject({
  query: z.string().max(1000).optional().describe('Words that must all occur in the module, the name or the docs.'),
  offset: z.number().int().nonnegative().optional().describe(`How many to skip; ${PAGE} are given at a time.`),
});

const outputSchema = result({
  tools: list(
    result({
      server: z.string(),
      name: z.string().describe('As the server and a policy call it.'),
      function: z.string().describe('As a script calls it.'),
      module: z.string().describe('The path to import.'),
      declaration: z.string().describe("In PCD. Its docs are the server's words."),
    }),
  ),
  total: z.number().describe('How many match.'),
});

export function addDeclarations(server: McpServer, catalog: Catalog, annotations: ToolAnnotations): void {
  const description =
    'Gives the PCD declarations of the tools that a script for brikc_run can call, with their arguments, result types and docs. Import a tool\'s `module`, and call its `function` with one map: get_order(#{"id": 7}).';
  const config = { title: 'Find tools for a script', description, inputSchema, outputSchema, annotations };
  server.registerTool('brikc_tools', config, ({ query = '', offset = 0 }) => {
    const found = search(catalog, query);
    const tools = found.slice(offset, offset + PAGE).map(({ server, name, function: fn, module, declaration }) => ({
      server,
      name,
      function: fn,
      module,
      declaration,
    }));
    const structuredContent = { tools, total: found.length };
    const text = JSON.stringify(structuredContent);
    if (Buffer.byteLength(text) > MAX_RESULT_BYTES)
      throw new Error(`the declarations have more than ${MAX_RESULT_BYTES} bytes; give a narrower \`query\``);
    return { content: [{ type: 'text', text }], structuredContent };
  });
}
