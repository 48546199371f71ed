// Turns `--input name=value` into the text of each input.
import type { Command } from 'commander';
import { decodeMarked } from '../vm/io/encoding.js';
import { MAX_STRING_LENGTH } from '../vm/limits.js';
import { UsageError } from './errors.js';
import { readAtMost } from './node/files.js';
import { reasonOf } from './node/system-error.js';

export { inputValues } from './embed/text-inputs.js';

export function addInputOption(command: Command): Command {
  return command.option(
    '--input <name=value>',
    'an input of the circuit; name=@file reads a file, and @@ is a plain @',
    (setting, earlier: string[] = []) => [...earlier, setting],
  );
}

/** The text of each input by name. */
export function readInputs(settings: readonly string[]): Map<string, string> {
  const texts = new Map<string, string>();
  for (const setting of settings) {
    const [, name, text] = /^([A-Za-z_]\w*)=(.*)$/s.exec(setting) ?? [];
    if (name === undefined) throw new UsageError(`--input needs name=value or name=@file, got "${setting}"`);
    if (texts.has(name)) throw new UsageError(`the input ${name} is given twice`);
    const fromFile = text.startsWith('@') && !text.startsWith('@@');
    texts.set(name, fromFile ? readInputFile(name, text.slice(1)) : text.replace(/^@@/, '@'));
  }
  return texts;
}

function readInputFile(name: string, path: string): string {
  const problem = (reason: string): UsageError =>
    new UsageError(`cannot read the input ${name} from "${path}": ${reason}`);
  let bytes: Uint8Array;
  try {
    bytes = readAtMost(path, MAX_STRING_LENGTH);
  } catch (error) {
    throw problem(reasonOf(error));
  }
  if (bytes.length > MAX_STRING_LENGTH) throw problem('it is too large');
  const text = decodeMarked(bytes);
  if (text === undefined) throw problem('it is not UTF-8 text, nor UTF-16 with a BOM');
  return text;
}
