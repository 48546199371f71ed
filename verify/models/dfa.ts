// Turns a pattern into a deterministic automaton that says whether it matches anywhere in a text.
//
// A state is the set of steps that wait for the next character, with the kind of the character before, which anchors
// need. Characters that no step tells apart form a class, and each state has one successor for each class.
import { type Automaton, automatonOf, CODE_POINTS, Context } from '../../host/embed/automaton.js';
import { patternSize } from '../../host/embed/search.js';

export interface Dfa {
  /** The first character of each class, in order. */
  readonly classes: readonly number[];
  /** State 0 is the start. */
  readonly states: readonly { readonly next: readonly number[]; readonly accepts: boolean }[];
}

type Neighbour = 'none' | 'newline' | 'word' | 'other';

/** `waiting` is null once a match has been seen. */
interface State {
  readonly waiting: readonly number[] | null;
  readonly before: Neighbour;
}

const MAX_PATTERN_SIZE = 20_000;
const MAX_STATES = 160;
const MAX_CLASSES = 160;
const NEIGHBOUR_EDGES = [10, 11, 48, 58, 65, 91, 95, 96, 97, 123];

function neighbourOf(point: number): Neighbour {
  return point === 10 ? 'newline' : /\w/.test(String.fromCodePoint(point)) ? 'word' : 'other';
}

function contextOf(before: Neighbour, after: Neighbour): number {
  const side = (neighbour: Neighbour, text: number, line: number): number =>
    neighbour === 'none' ? text | line : neighbour === 'newline' ? line : 0;
  const edge = (before === 'word') === (after === 'word') ? Context.noWordEdge : Context.wordEdge;
  return side(before, Context.textStart, Context.lineStart) | side(after, Context.textEnd, Context.lineEnd) | edge;
}

/** The steps that can be reached without taking a character. A match may start anywhere. Null if one ends here. */
function reached({ start, steps }: Automaton, { waiting, before }: State, after: Neighbour): number[] | null {
  if (waiting === null) return null;
  const context = contextOf(before, after);
  const seen = new Set([start, ...waiting]);
  for (const at of seen) {
    const step = steps[at];
    if (step === null) return null;
    if (step.edges === null && (step.needs & ~context) === 0) for (const next of step.next) seen.add(next);
  }
  return [...seen];
}

function successor(automaton: Automaton, state: State, point: number, hasAnchors: boolean): State {
  const takers = reached(automaton, state, neighbourOf(point));
  if (takers === null) return { waiting: null, before: 'other' };
  const takes = (edges: readonly number[]): boolean =>
    edges.some((edge, at) => at % 2 === 0 && edge <= point && point < edges[at + 1]);
  const waiting = takers.flatMap((at) => {
    const step = automaton.steps[at];
    return step?.edges && takes(step.edges) ? step.next : [];
  });
  return { waiting: [...new Set(waiting)].sort((a, b) => a - b), before: hasAnchors ? neighbourOf(point) : 'other' };
}

/** Undefined if the pattern is invalid or too large. */
export function dfaOf(pattern: string): Dfa | undefined {
  const automaton = patternSize(pattern) <= MAX_PATTERN_SIZE ? automatonOf(pattern) : undefined;
  if (automaton === undefined) return undefined;
  const hasAnchors = automaton.steps.some((step) => (step?.needs ?? 0) & ~(Context.textStart | Context.textEnd));
  const edges = [0, ...(hasAnchors ? NEIGHBOUR_EDGES : []), ...automaton.steps.flatMap((step) => step?.edges ?? [])];
  const classes = [...new Set(edges)].filter((edge) => edge < CODE_POINTS).sort((a, b) => a - b);
  if (classes.length > MAX_CLASSES) return undefined;
  const numbers = new Map<string, number>();
  const pending: State[] = [];
  const numberOf = (state: State): number => {
    const key = JSON.stringify(state);
    if (!numbers.has(key)) numbers.set(key, pending.push(state) - 1);
    return numbers.get(key) as number;
  };
  numberOf({ waiting: [], before: 'none' });
  const states: Dfa['states'][number][] = [];
  for (const state of pending) {
    if (pending.length > MAX_STATES) return undefined;
    const next = classes.map((point) => numberOf(successor(automaton, state, point, hasAnchors)));
    states.push({ next, accepts: reached(automaton, state, 'none') === null });
  }
  return { classes, states };
}

/** The states from which some text leads to this answer. */
export function statesThatMayGive({ states }: Dfa, answer: boolean): Set<number> {
  const found = new Set([...states.keys()].filter((at) => states[at].accepts === answer));
  for (const target of found) for (const [at, { next }] of states.entries()) if (next.includes(target)) found.add(at);
  return found;
}

/** The shortest text that starts with `start` and gives the answer, in plain characters where the classes have any. */
export function completion({ classes, states }: Dfa, start: string, answer: boolean): string | undefined {
  const classOf = (character: string): number =>
    classes.findLastIndex((edge) => edge <= (character.codePointAt(0) as number));
  const firsts = classes.filter((edge) => edge < 0xd800 || edge >= 0xe000).map((edge) => String.fromCodePoint(edge));
  const characters = [...'a0 ', ...firsts.filter((each) => each >= ' '), ...firsts];
  const texts = new Map([[[...start].reduce((at, character) => states[at].next[classOf(character)], 0), start]]);
  for (const [at, text] of texts) {
    if (states[at].accepts === answer) return text;
    for (const character of characters) {
      const next = states[at].next[classOf(character)];
      if (!texts.has(next)) texts.set(next, text + character);
    }
  }
  return undefined;
}
