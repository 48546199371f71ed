// Builds translated C with the system's compilers.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stackBytes } from '../c/translate.js';
import type { BirFunction } from '../../vm/bir/program.js';
import { UsageError } from '../../host/errors.js';

export interface Toolchain {
  readonly target: string;
  /** The environment variable that can name another compiler, with arguments of its own. */
  readonly variable: string;
  readonly compiler: string;
  readonly install: string;
  flags(functions: readonly BirFunction[]): string[];
}

/** In instructions. Optimising takes about a second for each thousand. */
const LARGE_PROGRAM = 4000;
const HUGE_PROGRAM = 30_000;

/** A quarter of all that WebAssembly can address. */
const LARGEST_WASM_STACK = 2 ** 30;

function optimisation(functions: readonly BirFunction[]): string {
  const total = functions.reduce((sum, { size }) => sum + size, 0);
  return total > HUGE_PROGRAM ? '-O0' : total > LARGE_PROGRAM ? '-O1' : '-O2';
}

function commonFlags(functions: readonly BirFunction[]): string[] {
  return ['-std=c11', optimisation(functions), '-fno-math-errno', '-w'];
}

export const NATIVE: Toolchain = {
  target: 'native',
  variable: 'CC',
  compiler: 'cc',
  install: 'gcc or clang (Debian and Ubuntu: apt install build-essential; macOS: xcode-select --install)',
  flags: (functions) => [...commonFlags(functions), '-pthread', '-lm'],
};

export const WASI: Toolchain = {
  target: 'wasm32',
  variable: 'WASI_CC',
  compiler: 'clang',
  install: 'clang with WASI support (Debian and Ubuntu: apt install clang lld wasi-libc libclang-rt-dev-wasm32)',
  flags: (functions) => [
    ...commonFlags(functions),
    ...['--target=wasm32-wasi', '-mnontrapping-fptoint', '-msign-ext', '-Wl,--strip-all'],
    // With the stack first, running out of it traps instead of overwriting data.
    `-Wl,--stack-first,-z,stack-size=${Math.min(stackBytes(functions), LARGEST_WASM_STACK)}`,
  ],
};

export function buildC(source: string, functions: readonly BirFunction[], toolchain: Toolchain): Uint8Array {
  const [compiler, ...given] = (process.env[toolchain.variable]?.trim() || toolchain.compiler).split(/\s+/);
  const advice = `The target ${toolchain.target} needs ${toolchain.install}. ${toolchain.variable} can name the compiler.`;
  const folder = mkdtempSync(join(tmpdir(), 'brikc-'));
  const [input, output] = ['circuit.c', 'circuit'].map((name) => join(folder, name));
  try {
    writeFileSync(input, source);
    const args = [input, '-o', output, ...toolchain.flags(functions), ...given];
    const { error, status, stderr } = spawnSync(compiler, args, { encoding: 'utf8', maxBuffer: 2 ** 28 });
    if (error !== undefined) throw new UsageError(`cannot run ${compiler}. ${advice}`);
    if (status === 0 && !existsSync(output)) throw new UsageError(`${compiler} wrote no program. ${advice}`);
    if (status === 0) return readFileSync(output);
    const said = stderr.trim().split('\n').slice(0, 8);
    throw new UsageError(`${compiler} failed:\n${said.map((line) => `  ${line.slice(0, 300)}\n`).join('')}${advice}`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
