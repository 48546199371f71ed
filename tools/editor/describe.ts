// Says what a name is: its declaration as PCD, with contracts and inferred types, and its docs.
import { operationNamed } from '../../vm/operations/table.js';
import { type Type, UNKNOWN } from '../../compiler/check/types/type.js';
import { usageOfOperation } from '../../compiler/resolve/monomers.js';
import type { CircuitDecl, Declared, FunctionDecl } from '../../compiler/syntax/ast.js';
import type { Named } from './symbols.js';
import type { Types } from './types.js';

export interface Description {
  /** One line of PCD. */
  signature: string;
  /** `signature` with its annotations, contracts or members. */
  declaration: string;
  /** Markdown; may be empty. */
  doc: string;
}

/** A declaration, such as a table in a constant, may be of any size. */
const MAX_SHOWN = 2000;

function shortened(text: string): string {
  return text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN).replace(/[\ud800-\udbff]$/, '')} …` : text;
}

/** Without the indentation that it has in its file. */
function asWritten({ source, start, end }: Declared): string {
  const indent = /^\s*/.exec(source.lineText(source.lineAt(start)))?.[0] ?? '';
  return shortened(source.textOf({ start, end })).replaceAll(`\n${indent}`, '\n');
}

function plain(signature: string, doc = ''): Description {
  return { signature, declaration: signature, doc };
}

/** The annotation, or else what was inferred, unless that is nothing. */
export function resultType(fn: FunctionDecl, types: Types): string | null {
  if (fn.returns) return fn.source.textOf(fn.returns);
  const result = types.resultOf(fn);
  return result === UNKNOWN ? null : types.show(result);
}

function describeRoutine(routine: FunctionDecl | CircuitDecl, types: Types): Description {
  const { source, name, params, requires, annotations, doc } = routine;
  const list = `(${params.map((param) => source.textOf(param)).join(', ')})`;
  const result = routine.kind === 'function' ? resultType(routine, types) : null;
  const signature =
    routine.kind === 'function'
      ? `${routine.isExtern ? 'extern ' : ''}fn ${name.text}${list}${result ? ` -> ${result}` : ''}`
      : `PC ${name.text}${params.length > 0 ? list : ''}`;
  const clauses = [...requires, ...routine.ensures];
  const lines = [
    ...annotations.map((annotation) => source.textOf(annotation)),
    signature,
    ...clauses.map((clause) => `    ${source.textOf(clause)}`),
  ];
  return { signature, declaration: shortened(lines.join('\n')), doc };
}

function describeOperation(name: string): Description {
  const operation = operationNamed(name);
  const { doc, signatures, effects } = operation;
  const facts = [
    signatures.map(({ text }) => `\`${text}\``).join(', '),
    effects.length > 0 ? `Effects: ${effects.join(', ')}.` : '',
  ];
  return plain(usageOfOperation(operation), [doc, ...facts].filter(Boolean).join('\n\n'));
}

/** `here` is the type at the place where it is named, which may be narrower than its own. */
export function describe(named: Named, types: Types, here: Type | null = null): Description {
  switch (named.kind) {
    case 'function':
    case 'circuit':
      return describeRoutine(named, types);
    case 'builtin':
      return describeOperation(named.name);
    case 'monomer':
      return describeOperation(named.operation);
    case 'variable':
      return plain(`${named.name}: ${types.show(here ?? types.of(named))}`);
    case 'field': {
      const { name, type } = named.field;
      const shown = type ? named.owner.source.textOf(type) : types.show(here ?? UNKNOWN);
      const value = named.field.default && ` = ${shortened(named.owner.source.textOf(named.field.default.value))}`;
      return plain(`${name.text}: ${shown}${value ?? ''}`, `A field of \`${named.owner.name.text}\`.`);
    }
    case 'variant':
      return plain(`${named.owner.name.text}::${named.owner.source.textOf(named.variant)}`, named.owner.doc);
    case 'primitive':
      return plain(named.name, 'A built-in type.');
    case 'module': {
      const { source, offered } = named.module;
      return plain(`import "${source.id}"`, shortened(`Offers ${[...offered.keys()].join(', ') || 'nothing'}.`));
    }
    case 'const': {
      const { source, name, type, value, doc } = named;
      const signature = `const ${name.text}: ${type ? source.textOf(type) : types.show(types.of(named))}`;
      return { signature, declaration: shortened(`${signature} = ${source.textOf(value)};`), doc };
    }
    default:
      return { signature: `${named.kind} ${named.name.text}`, declaration: asWritten(named), doc: named.doc };
  }
}
