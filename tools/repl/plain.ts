// The REPL for piped input: no prompt, no echo and no escape codes.
import { markedEncoding } from '../../vm/io/encoding.js';
import { Exit } from '../../vm/fault.js';
import type { Limits } from '../../vm/limits.js';
import { isUnfinished } from './entry.js';
import { replHost } from './host.js';
import { errorReply, isFailure, type Reply } from './reply.js';
import { Session } from './session.js';

export interface PlainOptions {
  allowProcess: boolean;
  limits: Limits;
  json: boolean;
}

const NOT_TEXT = 'this entry is not valid UTF-8; for the character U+FFFD itself, write \\u{fffd}';

/** Each line as soon as it has arrived, so that a program can converse with the REPL. */
async function* linesOf(input: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let rest = '';
  let afterReturn = false;
  for await (const chunk of input) {
    decoder ??= new TextDecoder(markedEncoding(chunk)[0]);
    const text = decoder.decode(chunk, { stream: true });
    const lines = text.slice(afterReturn && text.startsWith('\n') ? 1 : 0).split(/\r\n?|\n/);
    afterReturn = text.endsWith('\r');
    lines[0] = rest + lines[0];
    rest = lines.pop() as string;
    yield* lines;
  }
  yield rest + (decoder?.decode() ?? '');
}

async function* entriesOf(lines: AsyncIterable<string>): AsyncGenerator<string> {
  let entry: string | null = null;
  for await (const line of lines) {
    entry = entry === null ? line : `${entry}\n${line}`;
    if (isUnfinished(entry)) continue;
    if (entry.trim() !== '') yield entry;
    entry = null;
  }
  if (entry !== null) yield entry;
}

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
  try {
    for await (const entry of entriesOf(linesOf(process.stdin))) {
      const reply = entry.includes('\uFFFD') ? errorReply(NOT_TEXT) : session.submit(entry);
      if (reply.kind === 'quit') return;
      print(reply);
    }
  } catch (thrown) {
    // Nobody reads the replies any more.
    if (!(thrown instanceof Exit)) throw thrown;
  }
}
