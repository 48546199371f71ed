// Searches for an input by running the program, where the solver is silent or its model does not replay.
//
// It starts from the solver's models, which mostly have the right shape and a wrong string or two. First each string is
// replaced by each one that the model suggests. After that, changes are drawn from the program's own literals, with a
// fixed seed, and an input that ends in a new way is kept as a further starting point.
import type { BirFunction } from '../vm/bir/program.js';
import type { Outcome } from '../vm/run.js';
import { attempt, type Datum, NoDatum, sourceOf } from './data.js';
import { rootsOf, type Slot, slotsIn } from './slots.js';
import type { Inputs } from './runner.js';
import { Sampler } from './samples.js';
import type { Suggestions } from './values/concrete.js';

/** What a run on one input showed. */
export interface Trial {
  readonly isFound: boolean;
  /** Equal for runs that end alike. */
  readonly ending: string;
  readonly steps: number;
}

export interface Start extends Suggestions {
  readonly inputs: Inputs;
}

/** For one search, and for one run in it. Counting keeps a verdict the same on every machine. */
const MAX_RUNS = 2500;
const MAX_STEPS = 25_000_000;
export const TRIAL_STEPS = 1_000_000;

/** A model may hold a huge array, which costs time to vary and to copy even where the run takes few steps. */
const MAX_PARTS = 600_000;
const CHARACTERS_PER_PART = 16;

const MAX_SUGGESTIONS = 24;
const MAX_KEYS = 32;
const FOLDER = '/app';
const MAX_FOLDER_RUNS = 400;
const FRAGMENTS = ['a', '/', '..', '/..', '/../a', '../../../../a', ' ', '\n', '.', '-1', '0'];

const text = (value: string): Datum => ({ kind: 'string', value });

/** A path that the glob matches, if it is a simple one. */
const exampleOf = (glob: string): string => glob.replaceAll('**/', '').replace(/\*+|\?/g, 'a');

/** The inputs with one array cut down to one element, for each kind of element that it has. */
function withSingleElements(inputs: Inputs): Inputs[] {
  const singles = rootsOf(inputs, false).flatMap(({ datum, put }) => {
    const items = datum.kind === 'array' ? datum.items : [];
    const byKind = new Map(items.map((item) => ['symbol' in item ? item.symbol : item.kind, item]));
    return [...byKind.values()].map((item) => put({ kind: 'array', items: [item] }));
  });
  return singles.length > 0 ? singles : [inputs];
}

class Search {
  private readonly sampler: Sampler;
  private readonly literals: string[];
  private readonly tried = new Set<string>();
  private readonly endings = new Map<string, Inputs>();
  private steps = 0;
  private parts = 0;
  private isFound = false;

  constructor(
    roots: readonly BirFunction[],
    private readonly run: (inputs: Inputs) => Trial,
    private readonly readsStdin: boolean,
  ) {
    this.sampler = new Sampler(roots[0].program, roots);
    this.literals = [...this.sampler.texts].filter(({ length }) => length < 200);
  }

  private get isOver(): boolean {
    return this.isFound || this.tried.size >= MAX_RUNS || this.steps >= MAX_STEPS || this.parts >= MAX_PARTS;
  }

  private rootsOf(inputs: Inputs): Slot[] {
    return rootsOf(inputs, this.readsStdin);
  }

  private try(inputs: Inputs): void {
    if (this.isOver) return;
    const key = `${inputs.args.map(sourceOf).join()} ${JSON.stringify(inputs.surroundings)}`;
    this.parts += key.length / CHARACTERS_PER_PART;
    if (this.tried.has(key)) return;
    this.tried.add(key);
    const { isFound, ending, steps } = this.run(inputs);
    this.isFound = isFound;
    this.steps += steps;
    if (!this.endings.has(ending)) this.endings.set(ending, inputs);
  }

  private substitute(bases: readonly Inputs[], texts: readonly string[]): void {
    const slots = bases
      .flatMap((base) => this.rootsOf(base).flatMap(slotsIn))
      .filter(({ datum }) => datum.kind === 'string');
    for (const value of texts) for (const { put } of this.isOver ? [] : slots) this.try(put(text(value)));
  }

  /** A rule about a path within a folder needs two strings to change together. Any string argument may be the folder. */
  private placeInFolder(bases: readonly Inputs[], paths: readonly string[]): void {
    const slots = bases.flatMap(withSingleElements).flatMap((base) =>
      base.args.flatMap((arg, at) => {
        const inputs = { ...base, args: base.args.with(at, text(FOLDER)) };
        return arg.kind === 'string' ? rootsOf(inputs, false).toSpliced(at, 1).flatMap(slotsIn) : [];
      }),
    );
    const limit = this.tried.size + MAX_FOLDER_RUNS;
    for (const path of paths)
      for (const { datum, put } of slots)
        if (datum.kind === 'string' && this.tried.size < limit)
          this.try(put(text(path.startsWith('/') ? path : `${FOLDER}/${path}`)));
  }

  /** A literal may be a glob, a folder, a prefix or a word, so it is tried in each role. */
  private textNear(old: string, suggested: readonly string[]): string {
    const { sampler } = this;
    const piece = (): string => sampler.pick(sampler.below(3) === 0 ? suggested : this.literals, FRAGMENTS);
    const plain = piece()
      .replace(/\*\*\/?/g, sampler.pick(['', 'a/']))
      .replace(/[*?]/g, 'a');
    const glue = sampler.pick(['', '', '/', '/', '/../', ' ']);
    return sampler.pick([
      piece(),
      piece(),
      plain,
      plain.toUpperCase(),
      old + glue + plain,
      plain + glue + old,
      plain + glue + piece(),
    ]);
  }

  private jsonValue(suggested: readonly string[], depth: number): Datum {
    const { sampler } = this;
    const choice = depth === 0 ? 0 : sampler.below(8);
    if (choice === 1) return { kind: 'i64', value: sampler.integer() };
    if (choice === 2 && sampler.below(2) === 0) return { kind: 'bool', value: sampler.below(2) === 0 };
    if (choice > 0 || depth > 1) return text(this.textNear('', suggested));
    const keys = this.literals.filter((literal) => /^[a-z]\w*$/.test(literal)).slice(0, MAX_KEYS);
    return { kind: 'map', entries: keys.map((key) => [text(key), this.jsonValue(suggested, depth + 1)]) };
  }

  private changed({ datum, isJson }: Slot, suggested: readonly string[]): Datum {
    const { sampler } = this;
    if (isJson && (datum.kind === 'map' ? datum.entries.length === 0 : sampler.below(6) === 0))
      return this.jsonValue(suggested, datum.kind === 'map' ? 0 : 1);
    if (datum.kind === 'string') return text(this.textNear(datum.value, suggested));
    if (datum.kind === 'i64') return { kind: 'i64', value: sampler.integer() };
    if (datum.kind === 'bool') return { kind: 'bool', value: !datum.value };
    throw new NoDatum();
  }

  from(starts: readonly Start[]): boolean {
    const { sampler } = this;
    const suggested = [...new Set(starts.flatMap(({ texts }) => texts))].slice(0, MAX_SUGGESTIONS);
    const bases = starts.flatMap(({ inputs, examples }) => {
      const maps = this.rootsOf(inputs).filter(({ datum, isJson }) => isJson || datum.kind === 'map');
      return examples.length > 0 && maps.length > 0
        ? examples.flatMap((example) => maps.map(({ put }) => put(example)))
        : [inputs];
    });
    for (const base of bases) this.try(base);
    const paths = this.literals
      .filter((literal) => literal.includes('/'))
      .slice(0, MAX_SUGGESTIONS)
      .map(exampleOf);
    this.placeInFolder(bases, paths);
    this.substitute(bases, suggested);
    this.substitute(bases, paths);
    const few = suggested.slice(0, MAX_SUGGESTIONS / 3);
    this.substitute(
      bases.slice(0, 2),
      few.flatMap((folder) => few.map((name) => `${folder}/${name}`)),
    );
    for (let turn = 0; turn < 2 * MAX_RUNS && bases.length > 0 && !this.isOver; turn++) {
      let inputs = sampler.pick(sampler.below(2) === 0 ? bases : this.endings.values(), bases);
      for (let changes = sampler.below(2); changes >= 0; changes--) {
        const slots = this.rootsOf(inputs).flatMap(slotsIn);
        if (slots.length === 0) return false;
        this.parts += slots.length;
        const slot = sampler.pick(slots);
        inputs = attempt(() => slot.put(this.changed(slot, suggested))) ?? inputs;
      }
      this.try(inputs);
    }
    return this.isFound;
  }
}

/** Whether `run` found what it looks for. The literals are those of all that `roots` can reach. */
export function searchNear(
  roots: readonly BirFunction[],
  starts: readonly Start[],
  run: (inputs: Inputs) => Trial,
  readsStdin: boolean,
): boolean {
  return new Search(roots, run, readsStdin).from(starts);
}

/** Tells outcomes apart by where and how they end. */
export function endingOf(outcome: Outcome<unknown>): string {
  if (outcome.kind === 'fault') return `${outcome.fault.code} ${outcome.fault.stack.map(({ line }) => line).join()}`;
  return outcome.kind === 'output'
    ? `${outcome.place.line} ${Math.round(4 * Math.log2(outcome.steps + 1))}`
    : outcome.kind;
}
