// `node cold.js SANDBOX FILE`: loads one sandbox, and prints the result of one script.
import { readFileSync } from 'node:fs';
import { SANDBOXES, type SandboxName } from './sandbox.js';

const [name, file] = process.argv.slice(2);
const { evaluate } = await SANDBOXES[name as SandboxName]();
process.stdout.write(`${evaluate(readFileSync(file, 'utf8'))}\n`);
