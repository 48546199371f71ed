// `brikc guard --proxy`: starts an MCP server, and carries the lines between it and the client, through a `Screen`.
import { isUtf8 } from 'node:buffer';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import type { Readable, Writable } from 'node:stream';
import { UsageError } from '../../host/errors.js';
import { reasonOf } from '../../host/node/system-error.js';
import type { Judge } from '../../host/policy/judge.js';
import { Screen } from './screen.js';

const LF = 10;
const MAX_MESSAGE_BYTES = 64 * 2 ** 20;

/** Holds `source` back while `sink` is full. */
function pass(source: Readable, sink: Writable, data: string | Buffer): void {
  if (sink.write(data) || source.isPaused()) return;
  source.pause();
  sink.once('drain', () => source.resume());
}

/** Copies the server's output as it comes. The result adds a message of our own, between two of the server's. */
function shareOutput(server: Readable): (text: string) => void {
  let isInLine = false;
  let waiting = '';
  server.on('data', (chunk: Buffer) => {
    const end = chunk.lastIndexOf(LF) + 1;
    const data =
      end > 0 && waiting ? Buffer.concat([chunk.subarray(0, end), Buffer.from(waiting), chunk.subarray(end)]) : chunk;
    if (end > 0) waiting = '';
    isInLine = end < chunk.length;
    pass(server, process.stdout, data);
  });
  return (text) => {
    if (isInLine) waiting += `${text}\n`;
    else pass(process.stdin, process.stdout, `${text}\n`);
  };
}

function screenInput(screen: Screen, ended: () => void): void {
  let pieces: Buffer[] = [];
  let length = 0;
  function keep(piece: Buffer): void {
    if ((length += piece.length) <= MAX_MESSAGE_BYTES) pieces.push(piece);
  }
  function endLine(): void {
    const line = Buffer.concat(pieces);
    if (length > MAX_MESSAGE_BYTES) screen.refuseLine(`is longer than ${MAX_MESSAGE_BYTES / 2 ** 20} MiB`);
    else if (isUtf8(line)) screen.receive(line.toString().replace(/^\uFEFF/, ''));
    else screen.refuseLine('is not UTF-8 text');
    [pieces, length] = [[], 0];
  }
  process.stdin.on('data', (chunk: Buffer) => {
    let from = 0;
    for (let end = chunk.indexOf(LF); end >= 0; end = chunk.indexOf(LF, (from = end + 1))) {
      keep(chunk.subarray(from, end));
      endLine();
    }
    keep(chunk.subarray(from));
  });
  process.stdin.on('end', () => (endLine(), ended()));
}

/** Ends when the server does, with its exit status. */
export async function guardProxy(judge: Judge, explain: boolean, [program, ...args]: string[]): Promise<void> {
  const server = spawn(program, args, { stdio: ['pipe', 'pipe', 'inherit'] });
  await once(server, 'spawn').catch((error: unknown) => {
    throw new UsageError(`cannot start ${program}: ${reasonOf(error)}`);
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, () => server.kill(signal));
  process.on('exit', () => server.kill());
  // A server that no longer reads is about to end, and its status tells why.
  server.stdin.on('error', () => undefined);
  const toServer = (text: string): void => pass(process.stdin, server.stdin, `${text}\n`);
  screenInput(new Screen(judge, explain, { toServer, toClient: shareOutput(server.stdout) }), () => server.stdin.end());
  const [status, signal] = (await once(server, 'close')) as [number | null, NodeJS.Signals];
  process.exitCode = status ?? 128 + constants.signals[signal];
  process.stdin.destroy();
}
