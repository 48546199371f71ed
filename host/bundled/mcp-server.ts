// What brikc uses of the MCP server's packages. They are bundled into this module: see scripts/bundled-packages.js.
export { hostHeaderValidation, originValidation, toNodeHandler } from '@modelcontextprotocol/node';
export {
  createMcpHandler,
  INVALID_REQUEST,
  isJSONRPCRequest,
  LOG_LEVEL_META_KEY,
  McpServer,
  PARSE_ERROR,
  parseJSONRPCMessage,
} from '@modelcontextprotocol/server';
export { serveStdio } from '@modelcontextprotocol/server/stdio';
export { z } from 'zod';
