// Runs a JavaScript workload once for each size on standard input, and prints each result.
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';

const { run } = (await import(pathToFileURL(process.argv[2]).href)) as { run(size: number): unknown };
for await (const size of createInterface({ input: process.stdin })) console.log(String(run(Number(size))));
