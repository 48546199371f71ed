// Bytecode is compact and can be stored, but V8 checks the bounds of every word that is read from it. So when an
// instruction first runs, its words are copied to a `Node`, which points straight at what follows it.
import type { Shape } from '../values/record.js';
import { Op, type Routine } from './bytecode.js';

const NO_SLOTS: readonly number[] = [0].slice(1);

/** All nodes have the same fields, so that V8 reads each without a search. */
export class Node {
  op: Op = Op.Decode;
  /** The operands, in the order of bytecode.ts, without those that have a field of their own below. */
  r = 0;
  a = 0;
  b = 0;
  c = 0;
  d = 0;
  e = 0;
  /** What `k` refers to. */
  reference: unknown = null;
  /** `n…` */
  list = NO_SLOTS;
  /** What follows, or for a test what follows if it holds. */
  next: Node = this;
  /** `to`, or for a test what follows if it fails. */
  other: Node = this;
  /** The last shape that a `Field` or `Check` has accepted. */
  shape: Shape | null = null;

  /** `at` is its place in the code. */
  constructor(readonly at: number) {}
}

/** A `Jump` gets no node: what leads to it leads to its destination. */
export function nodeAt({ code, nodes }: Routine, place: number): Node {
  let at = place;
  while (code[at] === Op.Jump) at = code[at + 1];
  return (nodes[at] ??= new Node(at));
}

/** The fields of a routine that has not run yet. Its first instruction starts out as a `Decode`, even if it jumps. */
export function unstarted(size: number): Pick<Routine, 'entry' | 'nodes' | 'free'> {
  return { entry: new Node(0), nodes: new Array<Node | undefined>(size), free: null };
}

/**
 * The words that follow each opcode: a letter for the field that takes it, `k` for a reference, `n` for a list, `y` for
 * the place of `next`, and `t` for that of `other`.
 */
const LAYOUTS: Readonly<Record<Op, string>> = {
  [Op.Move]: 'ra',
  [Op.Add]: 'rab',
  [Op.Sub]: 'rab',
  [Op.Mul]: 'rab',
  [Op.Div]: 'rab',
  [Op.Mod]: 'rab',
  [Op.BitAnd]: 'rab',
  [Op.Index]: 'rab',
  [Op.Length]: 'ra',
  [Op.Push]: 'rabde',
  [Op.Set]: 'rabcde',
  [Op.Operate]: 'rabck',
  [Op.Array]: 'rn',
  [Op.Map]: 'rn',
  [Op.Record]: 'rkn',
  [Op.Field]: 'rak',
  [Op.Part]: 'rab',
  [Op.Check]: 'rak',
  [Op.Call]: 'rkbcden',
  [Op.Apply]: 'rabcden',
  [Op.Once]: 'rkt',
  [Op.Keep]: 'rk',
  [Op.Jump]: 'y',
  [Op.Test]: 'ayt',
  [Op.Equal]: 'rabyt',
  [Op.NotEqual]: 'rabyt',
  [Op.Less]: 'rabyt',
  [Op.AtMost]: 'rabyt',
  [Op.Greater]: 'rabyt',
  [Op.AtLeast]: 'rabyt',
  [Op.Is]: 'rakyt',
  [Op.Not]: 'rabyt',
  [Op.LoopStart]: 'ray',
  [Op.ForStart]: 'ray',
  [Op.LoopRound]: 'rabtk',
  [Op.ForRound]: 'rabtk',
  [Op.WhileRound]: 'byk',
  [Op.Return]: 'ad',
  [Op.Finish]: 'a',
  [Op.Wait]: 'rabckde',
  [Op.Signal]: 'ak',
  [Op.Pop]: 'rade',
  [Op.Pass]: 'ade',
  [Op.OnIntegers]: 'rabck',
  [Op.Decode]: '',
};

export function decode(routine: Routine, node: Node): void {
  const { code, references } = routine;
  let at = node.at;
  node.op = code[at++];
  const layout = LAYOUTS[node.op as Op];
  let next = -1;
  for (let field = 0; field < layout.length; field++) {
    const word = code[at++];
    const letter = layout[field];
    if (letter === 'r') node.r = word;
    else if (letter === 'a') node.a = word;
    else if (letter === 'b') node.b = word;
    else if (letter === 'c') node.c = word;
    else if (letter === 'd') node.d = word;
    else if (letter === 'e') node.e = word;
    else if (letter === 'k') node.reference = references[word];
    else if (letter === 'y') next = word;
    else if (letter === 't') node.other = nodeAt(routine, word);
    else {
      const list = NO_SLOTS.slice();
      while (list.length < word) list.push(code[at++]);
      node.list = list;
    }
  }
  if (next >= 0 || at < code.length) node.next = nodeAt(routine, next >= 0 ? next : at);
}
