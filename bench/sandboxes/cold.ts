// `node cold.js SANDBOX FILE`: loads one sandbox, and prints the result of one script.
import { readFileSync } from 'node:fs';
import { SANDBOXES } from './sandbox.js';

const [name, file] = process.argv.slice(2);
const { evaluate } = await SANDBOXES[name]();
process.stdout.write(`${evaluate(readFileSync(file, 'utf8'))}\n`);
