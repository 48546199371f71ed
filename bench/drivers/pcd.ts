// Runs a PCD workload once for each size on standard input, and prints each result.
import { createInterface } from 'node:readline';
import { nodeHost } from '../../host/node/node-host.js';
import { loadProgram } from '../../host/node/load-program.js';
import { faultReport } from '../../vm/fault-report.js';
import { type Engine, printOutput, runCircuit } from '../../vm/run.js';

const [file, engine] = process.argv.slice(2);
const circuit = (await loadProgram(file))?.program.circuit;
if (circuit === undefined) throw new Error(`${file} has no circuit`);
const host = nodeHost({ args: [], allowProcess: false });
for await (const size of createInterface({ input: process.stdin })) {
  const outcome = runCircuit(
    circuit,
    () => [Number(size)],
    { host, engine: engine as Engine | undefined },
    printOutput,
  );
  if (outcome.kind === 'fault') throw new Error(faultReport(outcome.fault));
}
