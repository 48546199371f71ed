// Cuts piped input into entries. An `if` is whole without its `else`, so the lines after it are looked at before it runs.
import { markedEncoding } from '../../vm/io/encoding.js';
import { firstToken, isUnfinished, mayGoOn } from './continuation.js';

/** Each line as soon as it has arrived, so that a program can converse with the REPL. */
export async function* linesOf(input: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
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

/** Undefined if the promise takes longer. */
function within<T>(milliseconds: number, promise: Promise<T>): Promise<T | undefined> {
  if (milliseconds === Infinity) return promise;
  let timer: NodeJS.Timeout;
  // Timers come before input in the event loop, so what has arrived meanwhile gets one more turn.
  const late = new Promise<undefined>((resolve) => {
    timer = setTimeout(() => setImmediate(() => resolve(undefined)), milliseconds);
  });
  return Promise.race([promise, late]).finally(() => clearTimeout(timer));
}

/** `patience` is how many milliseconds an entry waits for an `else`, since its writer may be waiting for the answer. */
export async function* entriesOf(lines: AsyncIterator<string>, patience: number): AsyncGenerator<string> {
  const ahead: Promise<IteratorResult<string>>[] = [];
  const peek = (index: number): Promise<IteratorResult<string>> => (ahead[index] ??= lines.next());

  /** How many of the next lines lead up to an `else` or `catch` and hold it; 0 if something else comes first. */
  async function linesToBranch(): Promise<number> {
    for (let count = 1, text = ''; ; count++) {
      const next = await within(patience, peek(count - 1));
      if (next === undefined || next.done) return 0;
      text += `${next.value}\n`;
      const first = firstToken(text);
      if (first === 'else' || first === 'catch') return count;
      if (first !== 'eof' && !(first === 'invalid' && isUnfinished(text))) return 0;
    }
  }

  let entry: string | null = null;
  let owed = 0;
  for (let next = await peek(0); !next.done; next = await peek(0)) {
    void ahead.shift();
    entry = entry === null ? next.value : `${entry}\n${next.value}`;
    if (--owed > 0 || isUnfinished(entry)) continue;
    owed = mayGoOn(entry) ? await linesToBranch() : 0;
    if (owed > 0) continue;
    if (entry.trim() !== '') yield entry;
    entry = null;
  }
  if (entry !== null) yield entry;
}
