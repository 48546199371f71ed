// Puts one formula to the solver as SMT-LIB text. Names in that text are generated and its literals are numbers, so no
// text from the user's program reaches the solver.
import { TOO_LARGE, withEffort } from './effort.js';
import { addBoundedInstances, addMatchingInstances, Closure, type Matching, MATCHINGS } from './instances.js';
import { Model } from './model.js';
import { type Answer, type Question, type Solver, TIMED_OUT } from './solver.js';
import { allOf, and, anyOf, atMost, FALSE, int, not, type Role, same, type Term, type Unknown } from './term.js';

export interface Query {
  readonly goal: Term;
  readonly milliseconds: number;
  /** Looks only among strings and arrays up to this length, so `unsat` proves nothing. */
  readonly bound?: number;
  /** Without a bound. */
  readonly matching?: Matching;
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

const isRemainderOfUnknowns = ({ op, args }: Term): boolean => op === 'mod' && args[1].id !== 0;

class Script {
  readonly lines: string[] = [];
  private readonly names = new Map<Term | Unknown, string>();

  /** With `isLoose`, a remainder by an unknown is some function that is right for the first two turns. */
  constructor(private readonly isLoose = false) {
    if (isLoose) this.lines.push('(declare-fun loose (Int Int) Int)');
  }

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

  private bodyOf(term: Term): string {
    const { op, args, unknown, weights, offset } = term;
    const names = args.map((arg) => this.nameOf(arg));
    if (this.isLoose && isRemainderOfUnknowns(term)) {
      const [a, b] = names;
      this.lines.push(`(assert (< (- 1) (loose ${a} ${b}) ${b}))`);
      return `(ite (< (- 1) ${a} ${b}) ${a} (ite (< (- 1) (- ${a} ${b}) ${b}) (- ${a} ${b}) (loose ${a} ${b})))`;
    }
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
    allOf(each('oddity', not)),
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
  /** A weaker and easier script, whose `unsat` is a proof too. Indexes that wrap around need it. */
  readonly loose: string | undefined;
}

function scriptOf({ terms, assertions }: Closure, isLoose: boolean): Script {
  const script = new Script(isLoose);
  for (const term of terms) script.define(term);
  for (const assertion of assertions) script.lines.push(`(assert ${script.nameOf(assertion)})`);
  return script;
}

function prepare({ goal, bound, matching = { rounds: 2 }, watched = [], readable }: Query): Prepared {
  const closure = new Closure();
  closure.assert(goal);
  for (const term of watched) closure.include(term);
  if (bound === undefined) addMatchingInstances(closure, matching);
  else addBoundedInstances(closure, bound);

  const unknowns = closure.terms.filter(({ unknown }) => unknown !== null);
  const asked = [...unknowns, ...unknowns.flatMap(({ args }) => args), ...watched];
  const wanted = [...new Set(asked)].filter(({ id }) => id !== 0);
  const wishes = readable ? wishesOf(unknowns) : [];
  for (const wish of wishes) closure.include(wish);

  const script = scriptOf(closure, false);
  wishes.forEach((wish, at) =>
    script.lines.push(`(declare-const w${at} Bool)(assert (=> w${at} ${script.nameOf(wish)}))`),
  );
  const question = {
    script: script.lines.join('\n'),
    wishes: wishes.map((_, at) => `w${at}`),
    wanted: wanted.map((term) => script.nameOf(term)),
  };
  const isExact = closure.rules.length === 0;
  const isHard = !isExact && bound === undefined && closure.terms.some(isRemainderOfUnknowns);
  return { question, wanted, isExact, loose: isHard ? scriptOf(closure, true).lines.join('\n') : undefined };
}

/** Several ways of matching often come to the same question, so the latest models are kept. */
const recentModels = new WeakMap<Solver, { key: string; answer: Answer }[]>();

async function answerTo(solver: Solver, question: Question): Promise<Answer> {
  const [key, recent] = [`${question.script} ${question.wanted.join()}`, recentModels.get(solver) ?? []];
  const answer = recent.find((each) => each.key === key)?.answer ?? (await solver(question));
  if (answer.verdict === 'sat') recentModels.set(solver, [{ key, answer }, ...recent].slice(0, MATCHINGS.length));
  return answer;
}

export async function ask(solver: Solver, query: Query): Promise<Result> {
  if (query.goal === FALSE) return { verdict: 'unsat', isExact: true };
  if (query.milliseconds <= 0) return { verdict: 'unknown', reason: TIMED_OUT };
  const prepared = withEffort(QUERY_EFFORT, () => prepare(query));
  if (prepared === undefined) return { verdict: 'unknown', reason: TOO_LARGE };
  const { question, wanted, isExact, loose } = prepared;
  const milliseconds = Math.ceil(query.milliseconds);
  if (loose && (await solver({ script: loose, wishes: [], wanted: [], milliseconds })).verdict === 'unsat')
    return { verdict: 'unsat', isExact };
  const answer = await answerTo(solver, { ...question, milliseconds });
  if (answer.verdict === 'unknown') return answer;
  return answer.verdict === 'sat'
    ? { verdict: 'sat', model: new Model(wanted, answer.values, answer.isRough), isExact }
    : { verdict: 'unsat', isExact };
}
