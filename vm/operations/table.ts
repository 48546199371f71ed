// The operation table: every operator, built-in and monomer, by its name in BIR. operation.ts describes an entry.
import { AUDIO_MONOMERS } from './audio.js';
import { BUILTINS, LIBRARY_BUILTINS } from './builtins.js';
import { BYTE_MONOMERS } from './bytes.js';
import { CONTROL_MONOMERS } from './control.js';
import { CRYPTO_MONOMERS } from './crypto.js';
import { FILE_MONOMERS } from './files.js';
import { FLOAT_MONOMERS } from './floats.js';
import { FOLDER_MONOMERS } from './folders.js';
import { FOREIGN_MONOMERS } from './foreign.js';
import { GRAPHICS_MONOMERS } from './graphics.js';
import { MEMORY_MONOMERS } from './memory.js';
import { NETWORK_MONOMERS } from './network.js';
import { OLDER_OPERATIONS } from './older-spellings.js';
import type { Operation } from './operation.js';
import { OPERATORS } from './operators.js';
import { STRING_MONOMERS } from './strings.js';
import { SYSTEM_MONOMERS } from './system.js';
import { TASK_MONOMERS } from './tasks.js';
import { WAITING_BUILTINS } from './waiting.js';

export const MONOMER_FAMILIES: Readonly<Record<string, readonly Operation[]>> = {
  arithmetic: BYTE_MONOMERS.slice(0, 8),
  logic: BYTE_MONOMERS.slice(8),
  memory: MEMORY_MONOMERS,
  control: CONTROL_MONOMERS,
  descriptors: FILE_MONOMERS,
  string: STRING_MONOMERS,
  crypto: CRYPTO_MONOMERS,
  system: SYSTEM_MONOMERS,
  float: FLOAT_MONOMERS,
  network: NETWORK_MONOMERS,
  graphics: GRAPHICS_MONOMERS,
  audio: AUDIO_MONOMERS,
  folders: FOLDER_MONOMERS,
  tasks: TASK_MONOMERS,
  foreign: FOREIGN_MONOMERS,
};

/** By number. */
export const MONOMERS: readonly Operation[] = Object.values(MONOMER_FAMILIES).flat();

/** Monomers from here on are Extended. */
export const CORE_MONOMERS = 64;

/** Monomers from here on may stand only at a circuit's boundary. */
export const FIRST_BOUNDARY_MONOMER = 80;

export function monomerNumbered(number: number): Operation | undefined {
  return MONOMERS[number];
}

/** By BIR name. */
export const OPERATIONS: ReadonlyMap<string, Operation> = new Map(
  [...OPERATORS, ...BUILTINS, ...LIBRARY_BUILTINS, ...WAITING_BUILTINS, ...MONOMERS, ...OLDER_OPERATIONS].map(
    (each) => [each.name, each],
  ),
);

/** For names that the toolchain itself spells out. */
export function operationNamed(name: string): Operation {
  const operation = OPERATIONS.get(name);
  if (operation === undefined) throw new Error(`there is no operation ${name}`);
  return operation;
}
