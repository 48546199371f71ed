// `node pcd.js FILE [ENGINE | steps]`: runs a PCD workload once for each size on standard input, and prints each result,
// or the steps that it took.
import { createInterface } from 'node:readline';
import { nodeHost } from '../../host/node/node-host.js';
import { loadProgram } from '../../host/node/load-program.js';
import { faultReport } from '../../vm/fault-report.js';
import { ENGINES, printOutput, runCircuit } from '../../vm/run.js';

const [file, mode] = process.argv.slice(2);
const circuit = (await loadProgram(file))?.program.circuit;
if (circuit === undefined) throw new Error(`${file} has no circuit`);
const options = { host: nodeHost({ args: [], allowProcess: false }), engine: ENGINES.find((name) => name === mode) };
for await (const size of createInterface({ input: process.stdin })) {
  const outcome = runCircuit(circuit, () => [Number(size)], options, mode === 'steps' ? (value) => value : printOutput);
  if (outcome.kind === 'fault') throw new Error(faultReport(outcome.fault));
  if (mode === 'steps') console.log(String(outcome.steps));
}
