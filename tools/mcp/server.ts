// The MCP server, whatever its transport. It checks calls against their schemas and hands them to workers; no
// program of a client is ever parsed in this process.
import type { RequestId, ToolAnnotations } from '@modelcontextprotocol/server';
import { McpServer } from '../../host/bundled/mcp-server.js';
import { packageVersion } from '../../host/node/package.js';
import type { Catalog } from '../toolbox/catalog.js';
import { addDeclarations, RUN_WITH_TOOLS, toolInstructions } from './declarations.js';
import { type LogLevel, ownLogLevel, type Reporter, reporting } from './notifications.js';
import { addResources } from './resources.js';
import { type Tool, type ToolName, TOOLS } from './tools.js';

/** Does one call of a tool, and gives its result as JSON. The SDK turns a rejection into a result with `isError`. */
export type Call = (
  tool: ToolName,
  input: unknown,
  request: { id: RequestId; signal: AbortSignal },
  reporter: Reporter,
) => Promise<string>;

const INFO = { name: 'brikc', version: packageVersion() };

const INSTRUCTIONS =
  'brikc checks, runs and proves programs in PCD, a small language for policies and tools. Read brikc://guide before writing any. Then: brikc_check, brikc_fix, brikc_run or brikc_test, brikc_verify. Pass the text of a program as `source`; the server reads and writes no files. A wrong program gives a normal result with `ok: false` and `diagnostics`.';

/** True of running too, without `--tools`: a program has no permissions, and nothing is kept from one call to the next. */
const ANNOTATIONS: ToolAnnotations = {
  readOnlyHint: true,
  destructiveHint: false,
  idempotentHint: true,
  openWorldHint: false,
};

const UNCHANGING = { listChanged: false };

export function createServer(call: Call, catalog?: Catalog, logLevel: LogLevel = ownLogLevel()): McpServer {
  const capabilities = { tools: UNCHANGING, resources: UNCHANGING, prompts: UNCHANGING, logging: {} };
  const instructions = catalog ? `${INSTRUCTIONS} ${toolInstructions(catalog)}` : INSTRUCTIONS;
  const server = new McpServer(INFO, { instructions, capabilities });
  server.server.setRequestHandler('logging/setLevel', ({ params }) => {
    logLevel.set(params.level);
    return {};
  });
  for (const [name, { title, description, input, output }] of Object.entries<Tool>(TOOLS)) {
    const config = { title, description, inputSchema: input, outputSchema: output, annotations: ANNOTATIONS };
    const withTools = catalog && name === 'run' ? RUN_WITH_TOOLS : {};
    server.registerTool(`brikc_${name}`, { ...config, ...withTools }, async (given, { mcpReq }) => {
      const text = await reporting(`brikc_${name}`, mcpReq, logLevel, (reporter) =>
        call(name as ToolName, given, mcpReq, reporter),
      );
      return { content: [{ type: 'text', text }], structuredContent: JSON.parse(text) as Record<string, unknown> };
    });
  }
  if (catalog) addDeclarations(server, catalog, ANNOTATIONS);
  addResources(server);
  return server;
}
