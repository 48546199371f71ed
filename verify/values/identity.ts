// Gives values an identity: an integer term, such that values with equal identities are the same value. A function that
// is not modelled exactly is then an unknown function of its arguments' identities, and the solver knows by itself
// that equal arguments give equal results.
//
// For strings the converse holds too: think of all strings as numbered, with the literals first. Wherever a string
// that has an identity is compared with another, a fact says that they are equal exactly if their numbers are.
// Identities are made on demand, so a question that needs none pays nothing.
import { attach, declare, int, ite, ONE, same, someInt, sum, type Term, type Unknown, use, ZERO } from '../smt/term.js';
import { type Case, origins, type Sym, type Text } from './symbolic.js';
import { constantText, knownText, MAX_LENGTH, Texts } from './texts.js';

/** All that is noted of the strings with one key. */
interface Notes {
  id?: Term;
  readonly comparisons: { other: Text; areEqual: Term }[];
  /** The literals that it is compared with or may be, and who wants to hear of each. */
  readonly literals: Set<string>;
  readonly listeners: ((literal: string) => void)[];
}

/** Literals that are tried for one string. */
const MAX_LITERALS = 48;

const KINDS = ['i64', 'bool', 'string'];

export class Identities {
  readonly texts = new Texts((a, b, areEqual) => this.noteComparison(a, b, areEqual));
  /** By identity. */
  readonly literals: string[] = [];
  private readonly literalIds = new Map<string, Term>();
  private readonly notes = new Map<string, Notes>();
  private readonly makers = new Map<string, Unknown>();
  private readonly others = new Map<Case | Sym, Term>();

  ofValue(value: Sym): Term {
    const tagged = (is: Case): Term =>
      sum([[4n, is.kind === 'foreign' ? this.unique(value) : this.ofCase(is)]], BigInt(KINDS.indexOf(is.kind) + 1));
    const { options } = value;
    if (options.length === 0) return ZERO;
    return options
      .slice(0, -1)
      .reduceRight((rest, { when, is }) => ite(when, tagged(is), rest), tagged(options[options.length - 1].is));
  }

  ofLiteral(literal: string): Term {
    if (!this.literalIds.has(literal)) this.literalIds.set(literal, int(this.literals.push(literal) - 1));
    return this.literalIds.get(literal) as Term;
  }

  ofText(text: Text): Term {
    const literal = constantText(text);
    if (literal !== undefined) return this.ofLiteral(literal);
    const notes = this.notesOf(text);
    if (notes.id === undefined) {
      const id = this.fromOrigin(text) ?? someInt(0n, MAX_LENGTH);
      notes.id ??= id;
      for (const { other, areEqual } of [...notes.comparisons]) this.link(text, other, areEqual);
    }
    return notes.id;
  }

  /** Without making one. */
  existing(text: Text): Term | undefined {
    return this.notes.get(this.texts.keyOf(text))?.id;
  }

  /** Tells `listener` of each literal that the program suggests the string may be, now and later. */
  forLiterals(text: Text, listener: (literal: string, isIt: Term) => void): void {
    const id = this.ofText(text);
    const tell = (literal: string): void => listener(literal, same(id, this.ofLiteral(literal)));
    const { literals, listeners } = this.notesOf(text);
    const leaves = new Set([id]);
    for (const leaf of leaves) {
      if (leaf.op === 'ite') leaves.add(leaf.args[1]).add(leaf.args[2]);
      else if (leaf.id === 0) this.suggest(text, this.literals[Number(leaf.offset)]);
    }
    const earlier = [...literals];
    listeners.push(tell);
    earlier.forEach(tell);
  }

  /** States when the string is this literal, in terms of its characters. */
  isLiteral(text: Text, literal: string): Term {
    this.ofText(text);
    return this.texts.equal(text, knownText(literal));
  }

  private notesOf(text: Text): Notes {
    const key = this.texts.keyOf(text);
    if (!this.notes.has(key)) this.notes.set(key, { comparisons: [], literals: new Set(), listeners: [] });
    return this.notes.get(key) as Notes;
  }

  private suggest(text: Text, literal: string): void {
    const { literals, listeners } = this.notesOf(text);
    if (literals.has(literal) || literals.size >= MAX_LITERALS) return;
    literals.add(literal);
    for (const tell of [...listeners]) tell(literal);
  }

  private noteComparison(a: Text, b: Text, areEqual: Term): void {
    if (areEqual.id === 0) return;
    const sides = [
      [a, b],
      [b, a],
    ].filter(([text]) => text.known === undefined);
    for (const [text, other] of sides) this.notesOf(text).comparisons.push({ other, areEqual });
    if (sides.some(([text]) => this.existing(text))) this.link(a, b, areEqual);
    for (const [text, other] of sides) {
      const literal = constantText(other);
      if (literal !== undefined) this.suggest(text, literal);
    }
  }

  private link(a: Text, b: Text, areEqual: Term): void {
    attach([areEqual], same(areEqual, same(this.ofText(a), this.ofText(b))));
  }

  private ofCase(is: Case): Term {
    if (is.kind === 'string') return this.ofText(is);
    if ('term' in is) return is.kind === 'i64' ? is.term : ite(is.term, ONE, ZERO);
    if (!this.others.has(is)) this.others.set(is, this.fromOrigin(is) ?? this.unique(is));
    return this.others.get(is) as Term;
  }

  private unique(value: Case | Sym): Term {
    if (!this.others.has(value)) this.others.set(value, int(-1 - this.others.size));
    return this.others.get(value) as Term;
  }

  private fromOrigin(is: Case): Term | undefined {
    const origin = origins.get(is);
    if (origin === undefined) return undefined;
    if ('identity' in origin) return origin.identity();
    if ('either' in origin) return ite(origin.condition, this.ofCase(origin.either[0]), this.ofCase(origin.either[1]));
    if (!this.makers.has(origin.madeBy)) this.makers.set(origin.madeBy, declare('Int', 'other', 0n, MAX_LENGTH));
    const args = origin.from.map((part) => ('kind' in part ? this.ofText(part) : part));
    return use(this.makers.get(origin.madeBy) as Unknown, args);
  }
}
