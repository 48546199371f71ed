// What a client can read: pages of the manual and the examples, and a prompt that is made from them.
import { readdirSync, readFileSync } from 'node:fs';
import type { McpServer } from '@modelcontextprotocol/server';
import { z } from '../../host/bundled/mcp-server.js';
import { packagePath } from '../../host/node/package.js';

interface Resource {
  name: string;
  description: string;
  mimeType: string;
  text: string;
}

function page(name: string, description: string): Resource {
  return {
    name,
    description,
    mimeType: 'text/markdown',
    text: readFileSync(packagePath('docs', `${name}.md`), 'utf8'),
  };
}

function example(file: string): Resource {
  const text = readFileSync(packagePath('examples', file), 'utf8');
  const description = `An example. ${/^\/\/ (.*?):?$/m.exec(text)?.[1] ?? ''}`.trim();
  return { name: `examples/${file}`, description, mimeType: 'text/x-pcd', text };
}

const GUIDE = page('guide', 'PCD in one page. Read this before writing any.');

const RESOURCES = [
  GUIDE,
  page('monomers', 'Every monomer (native operation), with its types and effects.'),
  page('library', 'Every built-in and every function of the standard library.'),
  page('errors', 'Every error, warning and fault, with a wrong and a right example.'),
  ...readdirSync(packagePath('examples'))
    .filter((file) => file.endsWith('.pcd'))
    .map(example),
];

function policyPrompt(rules: string): string {
  return `Write a PCD policy for \`brikc guard\` that enforces these rules:

${rules}

A policy is a circuit that reads one action, as JSON, from standard input, and outputs "ALLOW", "ASK: reason" or "BLOCK: reason". Anything else, a fault included, blocks the action. An action of a coding agent has "tool_name", "tool_input" and "cwd"; brikc://examples/agent_policy.pcd is a whole policy for one.

- Allow what you recognise, and block or ask about the rest. A list of forbidden words is easy to get around.
- Compare paths with \`normalize\` and \`is_within\` from "stdlib/path.pcd", never by prefix.
- Give each rule a test that is allowed and one that is not, and test a malformed action.

Call brikc_check until it reports \`certified\`, using brikc_fix for what it can repair; then brikc_test; then brikc_verify, if you wrote contracts. Report what these said, and which rules cannot be decided from the text of an action.

${GUIDE.text}`;
}

export function addResources(server: McpServer): void {
  for (const { name, description, mimeType, text } of RESOURCES) {
    server.registerResource(name, `brikc://${name}`, { description, mimeType }, ({ href }) => ({
      contents: [{ uri: href, mimeType, text }],
    }));
  }
  server.registerPrompt(
    'write_policy',
    {
      title: 'Write a policy',
      description: "Write, check and test a policy that guards an agent's actions.",
      argsSchema: z.object({ rules: z.string().describe('What to allow, ask about and block, in plain words.') }),
    },
    ({ rules }) => ({ messages: [{ role: 'user', content: { type: 'text', text: policyPrompt(rules) } }] }),
  );
}
