// Decides which functions and types are emitted, and under what names. Each gets its BIR name when it is first
// mentioned, and joins a queue to be written. So only what can be reached is emitted, in an order that follows from the
// text alone, and no chain of calls makes the emitter recurse.
import type { Builtin, Routine } from '../syntax/symbols.js';
import type { Source } from '../syntax/source.js';
import type {
  CircuitDecl,
  Closure,
  EnumDecl,
  FunctionDecl,
  StructDecl,
  VariantDecl,
  VariantTarget,
} from '../syntax/ast.js';

/** The copy of a routine that runs under the circuit's `ensures`. See ensures.ts. */
export interface Watched {
  kind: 'watched';
  routine: FunctionDecl | Closure;
}

/** The function that checks the circuit's `ensures`. */
export interface Ensuring {
  kind: 'ensuring';
  circuit: CircuitDecl;
}

/** What becomes a BIR function. A struct or a variant stands for the check of its fields' refinements. */
export type Callable = Routine | Builtin | StructDecl | VariantTarget | Watched | Ensuring;

/** One time that a name was asked for, and the name that was given. */
export type Mention = { readonly wanted: string; readonly name: string } & (
  | { readonly isType: false; readonly thing: Callable }
  | { readonly isType: true; readonly thing: StructDecl | EnumDecl }
);

/** Gives each thing a name of its own: the first `area` keeps it, and the second is `area#2`. */
class Register<T> {
  readonly entries = new Map<T, string>();
  private readonly counts = new Map<string, number>();
  private readonly queue: [T, string][] = [];
  private taken = 0;

  /** What has not been taken yet, in order of first mention, with all that is named meanwhile. */
  *take(): Generator<[T, string]> {
    while (this.taken < this.queue.length) yield this.queue[this.taken++];
  }

  nameOf(thing: T, wanted: string): string {
    const known = this.entries.get(thing);
    if (known !== undefined) return known;
    const count = (this.counts.get(wanted) ?? 0) + 1;
    const name = count === 1 ? wanted : `${wanted}#${count}`;
    this.counts.set(wanted, count);
    this.entries.set(thing, name);
    this.queue.push([thing, name]);
    return name;
  }
}

export class Plan {
  /** The oldest version of BIR that has all that was written. */
  version = 1;
  readonly functions = new Register<Callable>();
  readonly types = new Register<StructDecl | EnumDecl>();
  /** The file of each closure that has been met. */
  readonly sources = new Map<Closure, Source>();
  /** The length of all the names that types have been written with, which is less than that of the BIR. */
  typesLength = 0;
  /** The items that can reach an `OUTPUT`, if the circuit has an `ensures`. */
  outputting: ReadonlySet<object> = new Set();
  /** While it is set, each mention is added to it. See library-cache.ts. */
  mentions: Mention[] | undefined;
  private readonly copies = new Map<Routine, Watched>();
  private readonly variants = new Map<VariantDecl, VariantTarget>();

  function(callable: Callable, wanted: string): string {
    const name = this.functions.nameOf(callable, wanted);
    this.mentions?.push({ isType: false, thing: callable, wanted, name });
    return `@${name}`;
  }

  /** For an item that goes by its own name. */
  item(item: Extract<Routine, { name: unknown }>): string {
    return this.function(item, item.name.text);
  }

  watched(routine: FunctionDecl | Closure, name: string): string {
    const copy = this.copies.get(routine) ?? { kind: 'watched', routine };
    this.copies.set(routine, copy);
    return this.function(copy, name);
  }

  type(decl: StructDecl | EnumDecl): string {
    const name = this.types.nameOf(decl, decl.name.text);
    this.mentions?.push({ isType: true, thing: decl, wanted: decl.name.text, name });
    return name;
  }

  variant({ owner, variant }: VariantTarget): string {
    return `${this.type(owner)}::${variant.name.text}`;
  }

  /** The function that checks the refinements of a struct's or a variant's fields. */
  where(data: StructDecl | VariantTarget): string {
    if ('kind' in data) return this.function(data, `${data.name.text}.where`);
    const target = this.variants.get(data.variant) ?? data;
    this.variants.set(data.variant, target);
    return this.function(target, `${data.owner.name.text}.${data.variant.name.text}.where`);
  }
}

/** The emitter runs only on a program without errors, where the resolver has left no gap. */
export function resolved<T>(target: T | null): T {
  if (target === null) throw new Error('the emitter met an unresolved name');
  return target;
}
