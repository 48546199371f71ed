// The programs of examples/ that need no files, network or host functions, each with something to try it on.
import { readFileSync } from 'node:fs';
import { packagePath } from '../../../host/node/package.js';
import type { Example } from '../protocol.js';
import { BLANK, type Sketch } from '../sketch.js';

function example(title: string, name: string, given: Partial<Sketch>, samples: Record<string, object> = {}): Example {
  const source = readFileSync(packagePath('examples', `${name}.pcd`), 'utf8');
  const actions = Object.entries(samples).map(([label, action]) => [label, JSON.stringify(action, null, 2)]);
  return {
    title,
    sketch: { ...BLANK, source, action: actions[0]?.[1] ?? '', ...given },
    actions: Object.fromEntries(actions),
  };
}

function toolCall(tool: string, input: object): object {
  return { tool_name: tool, tool_input: input, cwd: '/app' };
}

export function examples(): Example[] {
  const bars = '{"Mon": 42, "Tue": 57, "Wed": 31, "Thu": 68, "Fri": 90}';
  const users = '{"users": [{"name": "Ada", "id": 1}, {"name": "Alan", "id": 2}]}';
  const payments = {
    'An unknown payee': { payee: 'globex', cents: 2500 },
    'A small amount': { payee: 'acme', cents: 2500 },
    'A large amount': { payee: 'acme', cents: 250_000 },
  };
  const toolCalls = {
    'Read a secret': toolCall('Read', { file_path: '.env' }),
    'Edit a file': toolCall('Write', { file_path: 'src/main.js' }),
    'Install a package': toolCall('Bash', { command: 'npm install left-pad' }),
  };
  return [
    example('Hello', 'hello', { args: 'Ada' }),
    example('Draw a chart', 'chart', { inputs: { title: 'Orders per day', bars } }),
    example('Count words', 'word_counter', {
      args: '--top\n3',
      stdin: 'A circuit is closed,\nand a closed circuit ends.\n',
    }),
    example('Query JSON', 'json_tool', { args: 'users.*.name', stdin: users }),
    example('Guard payments', 'payment_policy', { view: 'policy' }, payments),
    example('Guard a coding agent', 'agent_policy', { view: 'policy' }, toolCalls),
    example('Prove a policy', 'policy_proved', {
      view: 'proofs',
      inputs: { kind: 'write', path: '/workspace/notes.md' },
    }),
    example('Find a policy’s flaw', 'policy_faulty', {
      view: 'proofs',
      inputs: { kind: 'write', path: '/workspace2/a' },
    }),
  ];
}
