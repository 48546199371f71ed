// The debugger on a pipe: a command on each line, and its answer before the next is read.
import { printable } from '../../compiler/diagnostics/render.js';
import { EXIT, UsageError } from '../../host/errors.js';
import { linesOf } from '../repl/piped-entries.js';
import { printableLines } from '../repl/reply.js';
import type { Client } from './client.js';
import { Session } from './session.js';

export async function runFront(client: Client): Promise<void> {
  let isInLine = false;
  const say = (text: string): void => {
    process.stdout.write(`${isInLine ? '\n' : ''}${text}`);
    isInLine = false;
  };
  client.onOutput = (stream, text) => {
    if (stream === 'note') return say(printableLines(text));
    process[stream].write(text);
    if (stream === 'stdout' && text !== '') isInLine = !text.endsWith('\n');
  };
  const session = new Session(client, await client.opened);
  const answer = async (line: string): Promise<void> => {
    try {
      for (const said of await session.execute(line)) say(`${printable(said)}\n`);
    } catch (thrown) {
      if (!(thrown instanceof UsageError)) throw thrown;
      process.stderr.write(`error: ${printable(thrown.message)}\n`);
      if (client.failure) [session.hasQuit, process.exitCode] = [true, EXIT.usage];
    }
  };
  await answer('step');

  let running: Promise<void> | undefined;
  let isInterrupted = false;
  // A second Ctrl-C, or one while nothing runs, ends the process as it would any other.
  const interrupt = (): void => {
    if (running === undefined || isInterrupted)
      return void process.off('SIGINT', interrupt).kill(process.pid, 'SIGINT');
    isInterrupted = true;
    client.pause();
  };
  process.on('SIGINT', interrupt);
  // The next line is read while a command runs, since it may be `pause`.
  for await (const line of linesOf(process.stdin)) {
    if (line.trim() === 'pause' && running && session.lastMove) client.pause();
    await running;
    if (session.hasQuit) break;
    isInterrupted = false;
    running = answer(line).then(() => (running = undefined));
    if (session.hasQuit) break;
  }
  await running;
  process.off('SIGINT', interrupt);
  process.stdin.destroy();
}
