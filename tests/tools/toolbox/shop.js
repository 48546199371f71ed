// A tool server for the tests, some of whose tools misbehave. It writes its process id and each call to the file LOG.
import { appendFileSync } from 'node:fs';
import { createInterface } from 'node:readline';

const log = (entry) => appendFileSync(process.env.LOG, `${JSON.stringify(entry)}\n`);
const send = (message) => process.stdout.write(`${JSON.stringify({ jsonrpc: '2.0', ...message })}\n`);
const object = (properties) => ({ type: 'object', properties, required: Object.keys(properties) });
const text = (said) => ({ content: [{ type: 'text', text: said }] });
const integer = { type: 'integer' };

const TOOLS = {
  get_order: {
    description: 'Looks an order up.',
    inputSchema: { ...object({ id: { ...integer, minimum: 1 } }), additionalProperties: false },
    outputSchema: object({ id: integer, cents: integer }),
    run: ({ id }) =>
      id === 404
        ? { ...text('no such order'), isError: true }
        : { content: [], structuredContent: { id, cents: id === 500 ? 'many' : id * 100, more: true } },
  },
  'pay-back': { inputSchema: object({ cents: integer }), run: ({ cents }) => text(`paid ${cents}`) },
  die: { run: () => process.exit(1) },
  hang: {
    run() {
      process.on('SIGTERM', () => {});
      setTimeout(() => {}, 120_000);
    },
  },
};

log({ pid: process.pid });
for await (const line of createInterface(process.stdin)) {
  const { id, method, params } = JSON.parse(line);
  if (method === 'initialize') {
    const serverInfo = { name: 'shop', version: '1' };
    send({ id, result: { protocolVersion: params.protocolVersion, capabilities: { tools: {} }, serverInfo } });
  } else if (method === 'tools/list') {
    const tools = Object.entries(TOOLS).map(([name, tool]) => ({ name, inputSchema: object({}), ...tool }));
    send({ id, result: { tools } });
  } else if (method === 'tools/call') {
    log({ call: params.name, input: params.arguments });
    const result = TOOLS[params.name].run(params.arguments);
    if (result) send({ id, result });
  } else if (method === 'notifications/cancelled') log({ cancelled: true });
}
