// The REPL for piped input: no prompt, no echo and no escape codes.
import { fstatSync } from 'node:fs';
import { Exit } from '../../vm/fault.js';
import type { Limits } from '../../vm/limits.js';
import { replHost } from './host.js';
import { entriesOf, linesOf } from './piped-entries.js';
import { errorReply, isFailure, type Reply } from './reply.js';
import { Session } from './session.js';

export interface PlainOptions {
  allowProcess: boolean;
  limits: Limits;
  json: boolean;
}

const WAIT_FOR_ELSE_MILLISECONDS = 250;

const NOT_TEXT = 'this entry is not valid UTF-8; for the character U+FFFD itself, write \\u{fffd}';

export async function runPlain({ allowProcess, limits, json }: PlainOptions): Promise<void> {
  const { writeOutput } = replHost(allowProcess).world;
  const write = (stream: 1 | 2, text: string): void => writeOutput(stream, Buffer.from(text));
  const written: Record<1 | 2, Uint8Array[]> = { 1: [], 2: [] };
  let endsLine = true;
  const host = replHost(allowProcess, (stream, bytes) => {
    if (json) return void written[stream].push(bytes);
    if (stream === 1 && bytes.length > 0) endsLine = bytes.at(-1) === 10;
    writeOutput(stream, bytes);
  });
  const taken = (stream: 1 | 2): string => Buffer.concat(written[stream].splice(0)).toString();

  function print(reply: Reply): void {
    if (json)
      return write(1, `${JSON.stringify({ ok: !isFailure(reply), ...reply, stdout: taken(1), stderr: taken(2) })}\n`);
    if (!endsLine) write(1, '\n');
    endsLine = true;
    if (reply.text !== '') write(isFailure(reply) ? 2 : 1, `${reply.text}\n`);
  }

  const session = new Session({ host, limits, color: false });
  // Without a terminal there is no width, and a program that reads the values finds each on one line.
  if (!json && process.stdout.isTTY) session.columns = process.stdout.columns || Infinity;
  const patience = fstatSync(0).isFile() ? Infinity : WAIT_FOR_ELSE_MILLISECONDS;
  try {
    for await (const entry of entriesOf(linesOf(process.stdin), patience)) {
      const reply = entry.includes('\uFFFD') ? errorReply(NOT_TEXT) : session.submit(entry);
      if (reply.kind === 'quit') return;
      print(reply);
    }
  } catch (thrown) {
    // Nobody reads the replies any more.
    if (!(thrown instanceof Exit)) throw thrown;
  } finally {
    process.stdin.destroy();
  }
}
