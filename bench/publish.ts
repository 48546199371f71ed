// Writes the tables and the chart of docs/performance.md from the JSON that `npm run bench -- --json` prints.
import { readFileSync, writeFileSync } from 'node:fs';
import { packagePath } from '../host/node/package.js';
import { chart } from './chart.js';
import { report } from './report.js';
import type { Results } from './results.js';

const HEADING = '## Results\n';
const PICTURE = '\n![Times relative to Lua 5.4](performance.svg)\n';

const results = JSON.parse(readFileSync(process.argv[2] ?? 0, 'utf8')) as Results;
const page = packagePath('docs/performance.md');
const [method] = readFileSync(page, 'utf8').split(HEADING);
writeFileSync(packagePath('docs/performance.svg'), chart(results));
writeFileSync(page, `${method}${HEADING}\n${report(results, PICTURE)}`);
