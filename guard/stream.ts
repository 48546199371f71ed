// `brikc guard` on a stream of JSON Lines: one action in and one verdict out for each line.
import { Exit, Fault } from '../vm/fault.js';
import { UsageError } from '../host/errors.js';
import { readLines } from '../host/node/lines.js';
import { nodeHost } from '../host/node/node-host.js';
import { type Judge, MAX_ACTION_BYTES } from '../host/policy/judge.js';
import { answerOf } from '../host/policy/verdict.js';

/** Answers each line before it reads on, until the input ends or nobody reads the answers. */
export function guardStream(judge: Judge, explain: boolean): void {
  const { readInput, writeOutput } = nodeHost({ args: [] }).world;
  try {
    for (const line of readLines(readInput, MAX_ACTION_BYTES)) {
      if ('text' in line && /^[ \t\r]*$/.test(line.text)) continue;
      writeOutput(1, Buffer.from(`${JSON.stringify(answerOf(judge(line), explain))}\n`));
    }
  } catch (thrown) {
    if (!(thrown instanceof Exit)) throw thrown instanceof Fault ? new UsageError(thrown.message) : thrown;
  }
}
