// Writes the VM's operation table as PCD, for the self-hosted compiler. `npm run generate` stores it.
import { OLDER_SPELLINGS } from '../vm/operations/older-spellings.js';
import type { Group } from '../vm/operations/operation.js';
import { OPERATIONS } from '../vm/operations/table.js';

const HEADER = `// The operations of the VM, as far as a compiler must know them. Do not edit: \`npm run generate\`
// writes this file from vm/operations/.
//
// Each operation has its signatures, apart by \`;\`. \`int\` is an i64 or a bool, \`number\` is that or an
// f64, and \`key\` is a string or an i64.`;

function rows(items: readonly string[]): string {
  return `\n${items.map((item) => `    ${item},\n`).join('')}`;
}

function signaturesOf(group: Group): string {
  const entries = [...OPERATIONS.values()]
    .filter((operation) => operation.group === group)
    .map(({ name, signatures }) => {
      const types = signatures.map(({ text }) => text.replace(/[()]/g, '').trim());
      return `"${name}": "${types.join('; ')}"`;
    });
  return `#{${rows(entries)}}`;
}

/** The text of selfhost/resolve/table.pcd. */
export function operationTableInPcd(): string {
  const spellings = OLDER_SPELLINGS.map(
    ({ written, arity, operation, extra }) => `"${written}": (${arity}, "${operation}", [${extra ?? ''}])`,
  );
  const effectful = [...OPERATIONS.values()].filter(({ effects }) => effects.length > 0);
  return `${HEADER}

const OPERATORS = ${signaturesOf('operator')};

const BUILTINS = ${signaturesOf('builtin')};

/// Built-ins that only the library sees.
const LIBRARY_BUILTINS = ${signaturesOf('library')};

const MONOMERS = ${signaturesOf('monomer')};

/// Operations that only an older spelling reaches.
const OLDER_OPERATIONS = ${signaturesOf('older')};

/// Monomers as PCD was first published: how many arguments each is written with, the operation that
/// it means, and the operands that follow the written ones.
const OLDER_SPELLINGS = #{${rows(spellings)}};

/// The operations that have an effect.
const EFFECTFUL = [${rows(effectful.map(({ name }) => `"${name}"`))}];
`;
}
