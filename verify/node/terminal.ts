// What the commands `verify` and `audit` share: parsing the timeout, reading the source, and the line of progress.
import { InvalidArgumentError } from 'commander';
import type { SourceInput } from '../../compiler/options.js';
import { UsageError } from '../../host/errors.js';

const MAX_TIMEOUT = 86_400_000;

export function parseTimeout(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= MAX_TIMEOUT) return Number(text);
  throw new InvalidArgumentError(`It must be a whole number of milliseconds, from 1 to ${MAX_TIMEOUT}.`);
}

/** Contracts are reported by their place in the source, so BIR will not do. */
export async function readPcd(path: string): Promise<SourceInput> {
  const [{ readSource }, { isBir }] = await Promise.all([
    import('../../host/node/sources.js'),
    import('../../compiler/bir-file.js'),
  ]);
  const file = readSource(path);
  if (isBir(file)) throw new UsageError(`${path} is BIR, and this command needs the PCD source`);
  return file;
}

/** Shows which function the solver is at, in one line that is gone at the end. Only on a terminal. */
export async function withProgress<T>(
  work: (onProgress: (name: string, done: number, total: number) => void) => Promise<T>,
): Promise<T> {
  const { stderr, env } = process;
  const show = (text: string): void => {
    if (stderr.isTTY && env.TERM !== 'dumb') stderr.write(`\r\x1b[K${text.slice(0, (stderr.columns || 80) - 1)}`);
  };
  try {
    return await work((name, done, total) => show(`solving ${name} (${done + 1} of ${total})`));
  } finally {
    show('');
  }
}
