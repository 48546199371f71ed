// MC_56 to MC_63.
import { descriptors, STANDARD_INPUT, world } from '../io/descriptors.js';
import { decodeText, encodeUtf8, maxTextBytes } from '../io/encoding.js';
import { currentRun, millisecondsLeft } from '../meter.js';
import { show } from '../values/show.js';
import { scan, toStr } from '../values/text.js';
import type { Int, Str, Value } from '../values/value.js';
import { define } from './operation.js';

const ARGUMENT = /^ARGV_([1-9]\d*)$/;

function readText(name: Str): Str {
  const path = scan(name);
  if (path === STANDARD_INPUT) return decodeText(descriptors().input.readAll(), 'standard input');
  return decodeText(world().readFile(path, maxTextBytes()), `"${path}"`);
}

function writeFile(path: Str, s: Str): number {
  return descriptors().writeFile(scan(path), encodeUtf8(scan(s)));
}

function exec(command: Str): Str {
  descriptors().output.flush();
  return decodeText(
    world().exec(scan(command), millisecondsLeft(currentRun()), maxTextBytes()),
    "the command's output",
  );
}

function kill(pid: Int, signal: Int): number {
  descriptors().output.flush();
  world().kill(Number(pid), Number(signal));
  return 0;
}

function isArgumentName(name: Value | undefined): boolean {
  return name === 'ARGC' || (typeof name === 'string' && ARGUMENT.test(name));
}

function env(variable: Str): Str {
  const name = scan(variable);
  if (!isArgumentName(name)) return toStr(world().env(name));
  const args = currentRun().host.world.args();
  return name === 'ARGC' ? String(args.length) : toStr(args[Number(name.slice('ARGV_'.length)) - 1] ?? '');
}

export const SYSTEM_MONOMERS = define('monomer', [
  {
    usage: 'MC_56.READ(path)',
    types: 'string -> string',
    effects: ['read', 'stdin'],
    effectsOf: (path) => (path === STANDARD_INPUT ? ['stdin'] : ['read']),
    doc: 'The text of a file, or of standard input for `"/dev/stdin"`: UTF-8, or UTF-16 with a BOM. `F_IO` if missing or not text.',
    run: readText,
  },
  {
    usage: 'MC_57.WRITE_FILE(path, s)',
    types: 'string, string -> i64',
    effects: ['write'],
    doc: 'Replaces a file atomically, keeping its mode; gives 0.',
    run: writeFile,
  },
  {
    usage: 'MC_58.WRITE(s)',
    types: 'any -> i64',
    effects: ['stdout'],
    doc: 'Writes the text of a value to standard output; gives the bytes written.',
    run: (value: Value) => descriptors().output.writeText(1, scan(show(value))),
  },
  {
    usage: 'MC_59.READ_LINE()',
    types: '-> string',
    effects: ['stdin'],
    doc: 'The next line of standard input, without LF or CRLF; `""` at the end.',
    run: () => descriptors().input.readLine(),
  },
  {
    usage: 'MC_60.EXEC(command)',
    types: 'string -> string',
    effects: ['process'],
    isUnbounded: true,
    doc: 'The output of a shell command; `F_IO` on a non-zero status.',
    run: exec,
  },
  {
    usage: 'MC_61.KILL(pid, signal)',
    facilities: ['signals'],
    types: 'i64, i64 -> i64',
    effects: ['process'],
    doc: 'Sends a signal to one process; gives 0, or `F_IO`.',
    run: kill,
  },
  {
    usage: 'MC_62.SIGNAL(n)',
    facilities: ['signals'],
    types: 'i64 -> i64',
    effects: ['process'],
    doc: 'Ignores that signal from now on; gives 1 if it already was, else 0.',
    run: (signal: Int) => +world().ignoreSignal(Number(signal)),
  },
  {
    usage: 'MC_63.ENV(name)',
    types: 'string -> string',
    effects: ['args', 'env'],
    effectsOf: (name) => (isArgumentName(name) ? ['args'] : ['env']),
    doc: 'An environment variable, `""` if unset. `ARGV_1`… are the arguments, `ARGC` their count, `BRIKC_STDLIB` the library\'s folder.',
    run: env,
  },
]);
