// Chooses the cases of one function among the inputs that were found, and keeps them small. Where a branch is still
// without a test, it searches by running inputs built from the program's own literals.
import { effectsOf } from '../../vm/analysis/reach.js';
import { sourceOf } from '../data.js';
import type { Prover } from '../examination.js';
import { isValid } from '../replay.js';
import type { Inputs } from '../runner.js';
import { shrunk } from '../shrink.js';
import type { Unit } from '../subject.js';
import { searchNear, type Trial } from '../variations.js';
import type { Branches, Trace } from './branches.js';
import type { Found } from './inputs.js';
import { neighboursOf, withPlainJson } from './neighbours.js';
import { observe, type Observed } from './observe.js';
import type { TestCase } from './suite.js';
import { titleOf } from './titles.js';

/** Characters. Longer inputs are shrunk; a case that is still too long to read is kept only for a branch of its own. */
const SHORT_INPUTS = 120;
const READABLE_CASE = 1000;

/** Cases that a search starts from. */
const MAX_STARTS = 8;

/** Runs of neighbouring inputs, and the cases that they may add. */
const MAX_NEIGHBOURS = 400;
const MAX_ADDED = 12;

const PURPOSES = ['path', 'fault', 'boundary', 'type boundary', 'sample'];

type Candidate = Found & Observed & { readonly trace: Trace };

function textOf({ args, surroundings }: Inputs): string {
  return `${args.map(sourceOf).join()} ${JSON.stringify(Object.values(surroundings))}`;
}

/** Equal for runs that take the same branches, however often. */
function keyOf({ branches, isFault }: Trace): string {
  return `${[...branches].sort().join()} ${isFault}`;
}

function isReadable({ inputs, expected, stdout }: Candidate): boolean {
  const result = expected.kind === 'value' ? sourceOf(expected.value) : '';
  return textOf(inputs).length + result.length + stdout.length <= READABLE_CASE;
}

export class Chooser {
  /** Whether a boundary went without a case because of its length. */
  hasSkipped = false;
  private readonly chosen: Candidate[] = [];
  private readonly seen = new Set<string>();
  private readonly paths = new Set<string>();

  constructor(
    private readonly prover: Prover,
    private readonly unit: Unit,
    private readonly branches: Branches,
    private readonly steps: number,
  ) {}

  private trace(inputs: Inputs): Trace {
    return this.branches.trace(this.unit.fn, inputs, this.steps);
  }

  /** Shrinking would move an input off its boundary. */
  private candidateOf(found: Found): Candidate | undefined {
    const trace = this.trace(found.inputs);
    if (found.purpose === 'path' && this.paths.has(trace.path)) return undefined;
    if (found.purpose === 'fault' && !trace.isFault) return undefined;
    const takesThePath = (other: Inputs): boolean => this.trace(other).path === trace.path;
    let { inputs } = found;
    if (!found.purpose.endsWith('boundary')) {
      if (textOf(inputs).length > SHORT_INPUTS) inputs = shrunk(inputs, takesThePath);
      inputs = withPlainJson(inputs, takesThePath);
    }
    const observed = this.seen.has(textOf(inputs)) ? undefined : observe(this.prover, this.unit, inputs, this.steps);
    return observed && { ...found, ...observed, inputs, trace };
  }

  private keep(candidate: Candidate): void {
    this.chosen.push(candidate);
    this.seen.add(textOf(candidate.inputs));
    this.branches.markTested(candidate.trace);
    if (candidate.purpose === 'path') this.paths.add(candidate.trace.path);
  }

  consider(all: readonly Found[]): void {
    const long: Candidate[] = [];
    for (const found of all.toSorted((a, b) => PURPOSES.indexOf(a.purpose) - PURPOSES.indexOf(b.purpose))) {
      const candidate = this.candidateOf(found);
      if (candidate && isReadable(candidate)) this.keep(candidate);
      else if (candidate) long.push(candidate);
    }
    for (const candidate of long) {
      if (this.chosen.length === 0 || this.branches.isNew(candidate.trace)) this.keep(candidate);
      else this.hasSkipped ||= candidate.purpose !== 'sample';
    }
  }

  /** Makes up for paths that the solver did not get to. */
  tryNeighbours(): void {
    const known = new Set(this.chosen.map(({ trace }) => keyOf(trace)));
    const limit = this.chosen.length + MAX_ADDED;
    let runs = 0;
    // The cases that are added get their turn too.
    for (const each of this.chosen) {
      for (const inputs of neighboursOf(each.inputs)) {
        if (runs++ >= MAX_NEIGHBOURS || this.chosen.length >= limit) return;
        const trace = isValid(this.prover, this.unit, inputs, this.steps) ? this.trace(inputs) : undefined;
        if (trace === undefined || trace.isFault || known.has(keyOf(trace))) continue;
        known.add(keyOf(trace));
        this.consider([{ purpose: 'path', inputs }]);
      }
    }
  }

  search(): void {
    const { prover, unit, branches } = this;
    const isDone = (): boolean => branches.untested([unit.fn]).length === 0;
    if (isDone()) return;
    const starts = this.chosen.slice(0, MAX_STARTS).map(({ inputs }) => ({ inputs, texts: [], examples: [] }));
    const run = (inputs: Inputs): Trial => {
      if (!isValid(prover, unit, inputs, this.steps)) return { isFound: false, ending: 'invalid', steps: 0 };
      const trace = this.trace(inputs);
      const isNew = branches.isNew(trace) && observe(prover, unit, inputs, this.steps) !== undefined;
      // Such an input is glued together from whole literals, messages too.
      const showsTheSame = (other: Inputs): boolean =>
        isValid(prover, unit, other, this.steps) && keyOf(this.trace(other)) === keyOf(trace);
      if (isNew) this.consider([{ purpose: 'path', inputs: shrunk(inputs, showsTheSame) }]);
      return { isFound: isNew && isDone(), ending: [...trace.branches].join(), steps: trace.steps };
    };
    searchNear([unit.fn], starts, run, effectsOf([unit.fn]).includes('stdin'));
  }

  cases(): TestCase[] {
    return PURPOSES.flatMap((purpose) =>
      this.chosen
        .filter((each) => each.purpose === purpose)
        .map((each, at) => {
          const { inputs, expected, stdout } = each;
          return { title: titleOf(each, at + 1, expected), ...inputs, expected, stdout };
        }),
    );
  }
}
