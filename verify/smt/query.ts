// Puts one formula to the solver as SMT-LIB text. Names in that text are generated and its literals are numbers, so no
// text from the user's program reaches the solver.
import { TOO_LARGE, withEffort } from './effort.js';
import { addBoundedInstances, addMatchingInstances, Closure } from './instances.js';
import { Model } from './model.js';
import { type Question, type Solver, TIMED_OUT } from './solver.js';
import { allOf, and, anyOf, atMost, FALSE, int, not, type Role, same, type Term, type Unknown } from './term.js';

export interface Query {
  readonly goal: Term;
  readonly milliseconds: number;
  /** Looks only among strings and arrays up to this length, so `unsat` proves nothing. */
  readonly bound?: number;
  /** Without a bound: how often the instances of rules may lead to further ones. */
  readonly rounds?: number;
  /** Terms whose values the model must know. */
  readonly watched?: readonly Term[];
  /** Whether the model will be shown to someone, and so should be small and printable. */
  readonly readable?: boolean;
}

export type Result =
  /** `isExact`: no rule was involved, so the bound made no difference. */
  | { readonly verdict: 'unsat'; readonly isExact: boolean }
  | { readonly verdict: 'sat'; readonly model: Model; readonly isExact: boolean }
  | { readonly verdict: 'unknown'; readonly reason: string };

const QUERY_EFFORT = 400_000;

const numeral = (n: bigint): string => (n < 0n ? `(- ${-n})` : String(n));

class Script {
  readonly lines: string[] = [];
  private readonly names = new Map<Term | Unknown, string>();

  nameOf(term: Term): string {
    return this.names.get(term) ?? (term.op === 'sum' ? numeral(term.offset) : term.op);
  }

  /** Its arguments are defined already. */
  define(term: Term): void {
    const body = this.bodyOf(term);
    const name = `t${this.names.size}`;
    this.names.set(term, name);
    this.lines.push(`(define-fun ${name} () ${term.sort} ${body})`);
    if (term.unknown && term.sort === 'Int')
      this.lines.push(`(assert (<= ${numeral(term.low)} ${name} ${numeral(term.high)}))`);
  }

  private bodyOf({ op, args, unknown, weights, offset }: Term): string {
    const names = args.map((arg) => this.nameOf(arg));
    if (op === 'sum')
      return `(+ ${names.map((name, at) => `(* ${numeral(weights[at])} ${name})`).join(' ')} ${numeral(offset)})`;
    if (op === 'min' || op === 'max')
      return `(ite (${op === 'min' ? '<=' : '>='} ${names.join(' ')}) ${names.join(' ')})`;
    const head = unknown ? this.declared(unknown, args.length) : op;
    return args.length === 0 ? head : `(${head} ${names.join(' ')})`;
  }

  private declared(unknown: Unknown, arity: number): string {
    let name = this.names.get(unknown);
    if (name === undefined) {
      this.names.set(unknown, (name = `u${this.names.size}`));
      this.lines.push(`(declare-fun ${name} (${'Int '.repeat(arity)}) ${unknown.sort})`);
    }
    return name;
  }
}

/** Among the kinds of an unknown value (values/unknown.ts), 0 is i64 and 1 is array; the last five make poor examples. */
function wishesOf(terms: readonly Term[]): Term[] {
  const between = (term: Term, low: number, high: number): Term => and(atMost(int(low), term), atMost(term, int(high)));
  const each = (role: Role, wish: (term: Term) => Term): Term[] =>
    terms.filter(({ unknown }) => unknown?.role === role).map(wish);
  const all = (role: Role, low: number, high: number): Term => allOf(each(role, (term) => between(term, low, high)));
  const oneByOne = (wishes: Term[]): Term[] => (wishes.length > 48 ? [allOf(wishes)] : wishes);
  const isPath = (term: Term): Term => anyOf([between(term, 97, 122), between(term, 46, 57), same(term, int(95))]);
  return [
    allOf(each('kind', (term) => atMost(term, int(term.high - 5n)))),
    all('length', 0, 100_000),
    ...oneByOne(each('kind', (term) => between(term, 0, 0))),
    ...[1, 2, 3].map((last) => all('kind', 0, last)),
    allOf(each('nan', not)),
    all('character', 0, 0xd7ff),
    all('character', 32, 126),
    ...[64, 24, 12, 4, 1].map((limit) => all('length', 0, limit)),
    allOf(each('character', isPath)),
    all('number', -1_000_000, 1_000_000),
    ...oneByOne(each('number', (term) => between(term, -100, 100))),
    all('number', -10, 10),
  ].filter(({ id }) => id !== 0);
}

interface Prepared {
  readonly question: Omit<Question, 'milliseconds'>;
  readonly wanted: readonly Term[];
  readonly isExact: boolean;
}

function prepare({ goal, bound, rounds = 2, watched = [], readable }: Query): Prepared {
  const closure = new Closure();
  closure.assert(goal);
  for (const term of watched) closure.include(term);
  if (bound === undefined) addMatchingInstances(closure, rounds);
  else addBoundedInstances(closure, bound);

  const unknowns = closure.terms.filter(({ unknown }) => unknown !== null);
  const asked = [...unknowns, ...unknowns.flatMap(({ args }) => args), ...watched];
  const wanted = [...new Set(asked)].filter(({ id }) => id !== 0);
  const wishes = readable ? wishesOf(unknowns) : [];
  for (const wish of wishes) closure.include(wish);

  const script = new Script();
  for (const term of closure.terms) script.define(term);
  for (const assertion of closure.assertions) script.lines.push(`(assert ${script.nameOf(assertion)})`);
  wishes.forEach((wish, at) =>
    script.lines.push(`(declare-const w${at} Bool)(assert (=> w${at} ${script.nameOf(wish)}))`),
  );
  const question = {
    script: script.lines.join('\n'),
    wishes: wishes.map((_, at) => `w${at}`),
    wanted: wanted.map((term) => script.nameOf(term)),
  };
  return { question, wanted, isExact: closure.rules.length === 0 };
}

export async function ask(solver: Solver, query: Query): Promise<Result> {
  if (query.goal === FALSE) return { verdict: 'unsat', isExact: true };
  if (query.milliseconds <= 0) return { verdict: 'unknown', reason: TIMED_OUT };
  const prepared = withEffort(QUERY_EFFORT, () => prepare(query));
  if (prepared === undefined) return { verdict: 'unknown', reason: TOO_LARGE };
  const { question, wanted, isExact } = prepared;
  const answer = await solver({ ...question, milliseconds: Math.ceil(query.milliseconds) });
  if (answer.verdict === 'unknown') return answer;
  return answer.verdict === 'sat'
    ? { verdict: 'sat', model: new Model(wanted, answer.values), isExact }
    : { verdict: 'unsat', isExact };
}
