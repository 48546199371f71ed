// Flattens a function's nested BIR into one list of steps. Every target that translates functions itself reads this
// list from first to last, so none has to recurse, however deep the function nests.
//
// The list describes control flow twice, and a target picks one description. A target that writes nested blocks follows
// `open`, `turn` (the start of an `else` or `catch`) and `close`, and skips `label` and `goto`. A target that writes
// jumps does the opposite. So does one whose language cannot nest as deep as the function does: it imitates jumps with
// a loop that dispatches on the label (segments.ts).
//
// Each construct becomes these steps, where … is the code inside it:
//
//   block  open … close label
//   if     open test … goto turn label … close label
//   loop   open start label round … goto close label        (`while` has no `start`)
//   try    open … goto turn label caught … close label
import {
  type Assignment,
  type BirFunction,
  type Construct,
  type Ending,
  isLoop,
  type Jump,
  type Loop,
  walk,
} from '../vm/bir/program.js';
import { UNIT } from '../vm/values/record.js';

/** Unique in a function. */
export type Label = number;

/** One construct of the function. */
export interface Region<Of extends Construct = Construct> {
  readonly construct: Of;
  /** What follows it. It also serves as the region's name. */
  readonly end: Label;
  /** Its `else`, its `catch` or its next round. */
  readonly second: Label;
  readonly outer: Region | undefined;
  /** How many loops are around it. */
  readonly loops: number;
  /** Whether an `exit` or a `next` names it. */
  exited: boolean;
  continued: boolean;
}

/** A step that can fault, and the `try` of this function that then takes over, at its `second` label. */
interface Guarded {
  readonly handler: Region | undefined;
}

export type Step =
  | { readonly is: 'open' | 'turn' | 'close'; readonly region: Region }
  | { readonly is: 'label' | 'goto'; readonly label: Label }
  /** Goes to `second` unless the condition holds. */
  | (Guarded & { readonly is: 'test'; readonly region: Region })
  /** Evaluates the count of a `loop`, or the sequence of a `for`. */
  | (Guarded & { readonly is: 'start'; readonly region: Region<Loop> })
  /** Goes to `end` if the loop has run out, else sets its counter. */
  | { readonly is: 'round'; readonly region: Region<Loop> }
  /** Stores the message. A fault that cannot be caught leaves the function. */
  | { readonly is: 'caught'; readonly region: Region; readonly message: number }
  | (Guarded & { readonly is: 'assign'; readonly instruction: Assignment })
  /** `from` is the innermost region around it. */
  | {
      readonly is: 'jump';
      readonly op: Jump['op'];
      readonly region: Region;
      readonly from: Region;
      readonly label: Label;
    }
  | (Guarded & { readonly is: 'ending'; readonly instruction: Ending });

/** The last step is always a `return ()`, whether or not control can get there. */
export function stepsOf(fn: BirFunction): Step[] {
  const steps: Step[] = [];
  const regions = new Map<Construct, Region>();
  const handlers: Region[] = [];
  let inner: Region | undefined;

  function open(construct: Construct): void {
    const loops = inner === undefined ? 0 : inner.loops + Number(isLoop(inner.construct));
    const end = regions.size * 2;
    const region = { construct, end, second: end + 1, outer: inner, loops, exited: false, continued: false };
    const handler = handlers.at(-1);
    regions.set(construct, (inner = region));
    steps.push({ is: 'open', region });
    if (construct.op === 'if') steps.push({ is: 'test', region, handler });
    else if (construct.op === 'try') handlers.push(region);
    else construct.op satisfies 'block' | Loop['op'];
    if (!isLoop(construct)) return;
    const loop = region as Region<Loop>;
    if (construct.op !== 'while') steps.push({ is: 'start', region: loop, handler });
    steps.push({ is: 'label', label: region.second }, { is: 'round', region: loop });
  }

  function jump({ op, construct }: Jump): void {
    const region = regions.get(construct) as Region;
    region[op === 'exit' ? 'exited' : 'continued'] = true;
    steps.push({ is: 'jump', op, region, from: inner as Region, label: op === 'exit' ? region.end : region.second });
  }

  walk(fn.body, {
    enter(instruction) {
      if ('target' in instruction) steps.push({ is: 'assign', instruction, handler: handlers.at(-1) });
      else if ('body' in instruction) open(instruction);
      else if ('construct' in instruction) jump(instruction);
      else steps.push({ is: 'ending', instruction, handler: handlers.at(-1) });
    },
    turn(construct) {
      const region = inner as Region;
      steps.push({ is: 'goto', label: region.end }, { is: 'turn', region }, { is: 'label', label: region.second });
      if (construct.op !== 'try') return;
      handlers.pop();
      steps.push({ is: 'caught', region, message: construct.message });
    },
    leave(construct) {
      const region = inner as Region;
      if (isLoop(construct)) steps.push({ is: 'goto', label: region.second });
      steps.push({ is: 'close', region }, { is: 'label', label: region.end });
      inner = region.outer;
    },
  });
  steps.push({
    is: 'ending',
    instruction: { op: 'return', args: [{ value: UNIT }], line: fn.line },
    handler: undefined,
  });
  return steps;
}
