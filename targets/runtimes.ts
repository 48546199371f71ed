// Helpers that the translators share: the names and limits that generated code and its runtime must agree on, and a
// table for what generated code declares once.
import type { BirFunction } from '../vm/bir/program.js';
import * as limits from '../vm/limits.js';
import type { Operation } from '../vm/operations/operation.js';
import type { Facility } from '../vm/operations/traits.js';
import { ANY, Kind } from '../vm/values/kinds.js';
import type { Shape } from '../vm/values/record.js';
import { MAX_CROSSING_DEPTH } from '../host/embed/from-js.js';
import type { Lack } from './unit.js';

/** `op_add` for `add`, `mc40_concat` for `MC_40.CONCAT`. Its operands must fit a signature. */
export function runtimeName({ canonicalName: name }: Operation): string {
  return name.startsWith('MC_') ? name.toLowerCase().replace('_', '').replace('.', '_') : `op_${name}`;
}

/** A target lacks what needs a facility that it has `reasons` not to offer, and what its runtime's `source` omits. */
export function lackOfRuntime(source: string, reasons: Partial<Record<Facility, string>>): Lack {
  const defined = new Set(source.match(/\b(op|mc\d+)_\w+/g));
  return (operation) => {
    const reason = operation.traits.facilities?.map((facility) => reasons[facility]).find(Boolean);
    if (reason !== undefined) return reason;
    // A translator may write an operator inline, and the loader turns an operation without `run` into control flow.
    if (operation.group === 'operator' || operation.run === null) return undefined;
    return defined.has(runtimeName(operation)) ? undefined : 'its runtime does not implement it';
  };
}

export const KIND_MASKS = Object.entries({ ...Kind, any: ANY }).map(
  ([name, mask]) => [name.toUpperCase(), mask] as const,
);

/** The limits that a runtime's `source` names. */
export function limitsIn(source: string): [name: string, bound: unknown][] {
  return Object.entries({ ...limits, MAX_CROSSING_DEPTH }).filter(
    ([name]) => /^MAX_/.test(name) && source.includes(name),
  );
}

/** What a fault calls a slot of a struct or variant. */
export function slotName({ kind, fieldNames, name }: Shape, index: number): string {
  return `${kind === Kind.struct ? `the field ${fieldNames[index]}` : `part ${index + 1}`} of ${name}`;
}

export function changesCase(functions: Iterable<BirFunction>): boolean {
  return [...functions].some(({ uses }) =>
    uses.some(({ operation }) => operation.traits.facilities?.includes('case tables')),
  );
}

/** A PCD name holds only letters, digits, `_` and `.`. */
export function functionName({ index, name }: BirFunction): string {
  return `fn${index}_${name.replace(/\W/g, '_').slice(0, 40)}`;
}

/** Names for what generated code declares once. */
export class Declarations {
  readonly lines: string[] = [];
  private readonly names = new Map<string, Map<unknown, string>>();

  /** The name for `key`, which `declare` is asked to declare the first time. */
  named(sort: string, key: unknown, declare: (name: string) => string): string {
    const names = this.names.get(sort) ?? new Map<unknown, string>();
    this.names.set(sort, names);
    let name = names.get(key);
    if (name === undefined) {
      names.set(key, (name = `${sort}${names.size}`));
      this.lines.push(declare(name));
    }
    return name;
  }
}
