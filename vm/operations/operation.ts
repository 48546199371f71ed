// One record describes an operator, built-in or monomer. The loader, both engines, the checker, the targets and the
// manual all read it, and its signatures alone decide when it raises F_TYPE, except that `<` and its relatives also
// raise it for elements that have no order.
import { Fault } from '../fault.js';
import { kindOf } from '../values/kind-of.js';
import { ANY, INTEGER, KEY, Kind, NUMBER } from '../values/kinds.js';
import { describe } from '../values/type.js';
import type { Value } from '../values/value.js';
import type { Traits } from './traits.js';

export type Effect =
  | 'args'
  | 'audio'
  | 'env'
  | 'host'
  | 'net'
  | 'process'
  | 'random'
  | 'read'
  | 'screen'
  | 'stdin'
  | 'stdout'
  | 'tasks'
  | 'write';

/** `library` is visible in stdlib/ only; `older` is reached through an older monomer spelling only. */
export type Group = 'operator' | 'builtin' | 'library' | 'older' | 'monomer';

export interface Signature {
  /** A mask of kinds for each operand. */
  readonly params: readonly number[];
  readonly result: number;
  /** Such as `(array, any) -> array`. `int` is i64 or bool, `number` adds f64, and `key` is string or i64. */
  readonly text: string;
}

/** Only an operation that `waits` may have more than three operands. */
export type Native = (a?: Value, b?: Value, c?: Value, d?: Value, e?: Value) => Value;

export interface Operation {
  /** In BIR. */
  readonly name: string;
  /** In PCD, and in messages: `+`, `len`, `MC_40.CONCAT`. */
  readonly label: string;
  readonly group: Group;
  readonly monomer: number | undefined;
  readonly parameters: readonly string[];
  readonly signatures: readonly Signature[];
  /** Completes the F_TYPE message "`label` needs …, got …". */
  readonly needs: string;
  readonly doc: string;
  /** Its own name, or for an alias that of the original. */
  readonly canonicalName: string;
  readonly traits: Traits;
  /** All that it may have. */
  readonly effects: readonly Effect[];
  /** Those that it has, given its first operands where they are literals. */
  effectsOf(first: Value | undefined, second: Value | undefined): readonly Effect[];
  /** Null for MC_25 to MC_29, which the loader turns into control flow. */
  readonly run: Native | null;
  /** `run` for operands known to fit a signature. */
  readonly unchecked: Native | null;
}

export interface Definition extends Traits {
  /** The label and parameter names, as in `push(a, x)`. */
  readonly usage: string;
  /** Signatures apart by `;`, as in `string, i64 -> string; array, i64 -> any`. */
  readonly types: string;
  readonly doc: string;
  readonly name?: string;
  readonly needs?: string;
  readonly effects?: readonly Effect[];
  readonly effectsOf?: Operation['effectsOf'];
  readonly run: ((...operands: never[]) => Value) | null;
}

const MASKS: Record<string, number> = { ...Kind, any: ANY, int: INTEGER, number: NUMBER, key: KEY, never: 0 };

/** The kind of an operand that is not given. */
const ABSENT = ANY + 1;

function maskOf(text: string): number {
  return text.split('|').reduce((mask, name) => mask | MASKS[name], 0);
}

function parseSignature(text: string): Signature {
  const [params, result] = text.split('->').map((side) => side.trim());
  return {
    params: params === '' ? [] : params.split(', ').map(maskOf),
    result: maskOf(result),
    text: `(${params}) -> ${result}`,
  };
}

function mismatch({ label, needs }: Operation, operands: readonly (Value | undefined)[]): Fault {
  const got = operands.filter((operand) => operand !== undefined).map(describe);
  return new Fault('F_TYPE', `${label} needs ${needs}, got (${got.join(', ')})`);
}

function checkingMany(operation: Operation, unchecked: Native): Native {
  return (...operands) => {
    const fits = ({ params }: Signature): boolean => params.every((mask, at) => mask & kindOf(operands[at] as Value));
    if (operation.signatures.some(fits)) return unchecked(...operands);
    throw mismatch(operation, operands);
  };
}

function checking(operation: Operation, unchecked: Native): Native {
  if (operation.parameters.length > 3) return checkingMany(operation, unchecked);
  const masks = operation.signatures.flatMap(({ params }) => [0, 1, 2].map((index) => params[index] ?? ABSENT));
  return (a, b, c) => {
    const first = a === undefined ? ABSENT : kindOf(a);
    const second = b === undefined ? ABSENT : kindOf(b);
    const third = c === undefined ? ABSENT : kindOf(c);
    for (let at = 0; at < masks.length; at += 3) {
      if (masks[at] & first && masks[at + 1] & second && masks[at + 2] & third) return unchecked(a, b, c);
    }
    throw mismatch(operation, [a, b, c]);
  };
}

/** Details are worked out on first use: a run touches few operations, and start-up would pay for all. */
class Defined implements Operation {
  readonly name: string;
  readonly label: string;
  readonly monomer: number | undefined;
  readonly doc: string;
  readonly effects: readonly Effect[];
  readonly unchecked: Native | null;
  private parsed: readonly Signature[] | undefined = undefined;
  private checked: Native | undefined = undefined;

  constructor(
    readonly group: Group,
    private readonly definition: Definition,
  ) {
    this.label = definition.usage.slice(0, definition.usage.lastIndexOf('('));
    this.name = definition.name ?? this.label;
    this.monomer = this.label.startsWith('MC_') ? parseInt(this.label.slice('MC_'.length), 10) : undefined;
    this.doc = definition.doc;
    this.effects = definition.effects ?? [];
    this.unchecked = definition.run as Native | null;
  }

  get canonicalName(): string {
    return this.definition.aliasOf ?? this.name;
  }

  get traits(): Traits {
    return this.definition;
  }

  get parameters(): readonly string[] {
    return this.definition.usage.slice(this.label.length).match(/\w+/g) ?? [];
  }

  get signatures(): readonly Signature[] {
    return (this.parsed ??= this.definition.types.split(';').map(parseSignature));
  }

  get needs(): string {
    const listed = this.signatures.map(({ text }) =>
      text
        .split(' ->')[0]
        .replace(/\bint\b/g, 'i64')
        .replaceAll('key', 'string|i64'),
    );
    return this.definition.needs ?? listed.join(' or ');
  }

  get run(): Native | null {
    return this.unchecked && (this.checked ??= checking(this, this.unchecked));
  }

  effectsOf(first: Value | undefined, second: Value | undefined): readonly Effect[] {
    return this.definition.effectsOf?.(first, second) ?? this.effects;
  }
}

export function define(group: Group, definitions: readonly Definition[]): Operation[] {
  return definitions.map((definition) => new Defined(group, definition));
}

/** Whether the same operands always give the same result, and nothing else happens. */
export function isPure({ effects, traits }: Operation): boolean {
  return effects.length === 0 && !traits.touchesHost;
}
