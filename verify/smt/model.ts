// A model: the values that the solver chose for the unknowns to satisfy a formula. An unknown that the solver did not
// have to choose gets a default that is easy to read.
import { least, most, type Term, TRUE, type Unknown } from './term.js';

/** Booleans are 0 and 1. Only a real is a number. */
type Chosen = bigint | number;

const PLAIN_CHARACTER = 97n;

/** Reads `((name value) …)`, where a value is a literal under `-` and `/`. */
function readValues(text: string): Chosen[] {
  const tokens = text.match(/[()]|[^\s()]+/g) ?? [];
  let at = 1;
  const read = (): Chosen => {
    const token = tokens[at++];
    if (token === 'true' || token === 'false') return BigInt(token === 'true');
    if (token !== '(') return /^\d+$/.test(token) ? BigInt(token) : Number(token);
    const op = tokens[at++];
    const args: Chosen[] = [];
    while (at < tokens.length && tokens[at] !== ')') args.push(read());
    at++;
    return op === '-' ? -args[0] : op === '/' ? Number(args[0]) / Number(args[1]) : NaN;
  };
  const values: Chosen[] = [];
  while (tokens[at] === '(') {
    at += 2;
    values.push(read());
    at++;
  }
  return values;
}

export class Model {
  private readonly byTerm = new Map<Term, Chosen>();
  private readonly tables = new Map<Unknown, Map<string, Chosen>>();

  /**
   * `terms` are those that `text` gives the values of, with the arguments of each unknown among them. In a model that
   * `isRough`, lengths may be huge for no reason.
   */
  constructor(
    terms: readonly Term[],
    text: string,
    readonly isRough = false,
  ) {
    readValues(text).forEach((value, index) => this.byTerm.set(terms[index], value));
    for (const [{ unknown, args }, value] of this.byTerm) {
      if (unknown === null) continue;
      const table = this.tables.get(unknown) ?? new Map<string, Chosen>();
      this.tables.set(unknown, table.set(this.keyOf(args), value));
    }
  }

  private keyOf(args: readonly Term[]): string {
    return args.map((arg) => this.integer(arg)).join();
  }

  /** The arguments at which the solver chose a value of any unknown, in order. Other elements of an array are filler. */
  indexes(): bigint[] {
    const all = [...this.byTerm.keys()].flatMap(({ unknown, args }) =>
      unknown ? args.map((arg) => this.integer(arg)) : [],
    );
    return [...new Set(all)].sort((a, b) => Number(a - b));
  }

  holds(term: Term): boolean {
    return this.integer(term) !== 0n;
  }

  real(term: Term): number {
    return Number(this.chosen(term) ?? 0);
  }

  /** Undefined if the solver was not asked about it. */
  asked(term: Term): bigint | undefined {
    if (term.op === 'ite') return this.asked(term.args[this.holds(term.args[0]) ? 1 : 2]);
    return term.unknown && this.chosen(term) === undefined ? undefined : this.integer(term);
  }

  private chosen(term: Term): Chosen | undefined {
    return (
      this.byTerm.get(term) ?? (term.unknown ? this.tables.get(term.unknown)?.get(this.keyOf(term.args)) : undefined)
    );
  }

  /** Exact for the terms that were asked for, and for those that describe inputs. */
  integer(term: Term): bigint {
    const chosen = this.chosen(term);
    if (typeof chosen === 'bigint') return chosen;
    const { op, args, unknown } = term;
    if (unknown) return unknown.role === 'character' ? PLAIN_CHARACTER : least(most(0n, term.low), term.high);
    if (op === 'sum') return args.reduce((total, arg, at) => total + term.weights[at] * this.integer(arg), term.offset);
    const computed = this.computed(term);
    this.byTerm.set(term, computed);
    return computed;
  }

  private computed(term: Term): bigint {
    const values = term.args.map((arg) => this.integer(arg));
    const [a, b, c] = values;
    switch (term.op) {
      case 'not':
        return 1n - a;
      case 'and':
      case 'min':
        return least(...values);
      case 'or':
      case 'max':
        return most(...values);
      case 'ite':
        return a === 0n ? c : b;
      case '=':
        return BigInt(a === b);
      case '<=':
        return BigInt(a <= b);
      default:
        return BigInt(term === TRUE);
    }
  }
}
