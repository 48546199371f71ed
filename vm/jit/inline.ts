// Writes out, in the place of each call, the small functions that work on halves, such as a rotation or the step of a
// generator. Their code is too long for V8 to inline, and a tuple that they return would need its integers joined.
//
// The callee becomes a block with variables of its own, which hide the caller's. It pays its steps and adds its frame
// to a fault, as a call does. Values go in and out through the variables of a second block around that one.
import type { Assignment, BirFunction, Instruction, Operand } from '../bir/program.js';
import { argumentsFor, type Facts, halvesOf, isBare, parameterNames } from './calls.js';
import { always, choose, type Halves, itself } from './expression.js';
import { FunctionTranslator } from './function.js';
import { halvesNamed, passed, variablesOf } from './halves.js';
import { inlinedSize, partsTakenAt, returnedPartsAt } from './inlinable.js';

/** V8 does not optimise a function that has grown much past this many instructions on halves. */
const MAX_GROWN_SIZE = 300;
/** More than any function has, so that nested blocks never share a label. */
const LABELS_PER_LEVEL = 10_000;

/** A result, or a part of one, on its way to the caller's register. */
interface Output {
  readonly target: number;
  /** Its place in the tuple that is returned, or undefined for the whole result. */
  readonly part: number | undefined;
  /** It is in the form of the register: in these halves, or else in the one variable. */
  readonly halves: Halves | undefined;
  readonly isBare: boolean;
  readonly variables: readonly string[];
}

export class InliningTranslator extends FunctionTranslator {
  protected room = MAX_GROWN_SIZE - this.fn.size;
  /** The functions that inlined code names. */
  readonly reached = new Set<BirFunction>();

  protected override fused(body: readonly Instruction[], start: number): number {
    const { fn, facts } = this;
    const call = body[start];
    if (call.op !== 'call' || call.args.some((operand) => this.flags.tracks(operand))) return super.fused(body, start);
    const size = inlinedSize(call.callee, facts);
    if (size > this.room) return 0;
    this.room -= size;
    const parts = partsTakenAt(fn, body, start, facts);
    this.inline(call, parts?.map(({ target, index }) => [target, index]) ?? [[call.target, undefined]]);
    return parts === undefined ? 1 : 2 + parts.length;
  }

  private inline(call: Assignment & { callee: BirFunction }, targets: [number, number | undefined][]): void {
    const { fn, facts } = this;
    const label = this.firstLabel + LABELS_PER_LEVEL;
    const outputs = targets.map(([target, part], index): Output => {
      const own = halvesOf(fn, target, facts);
      const halves = own && halvesNamed(`${label}_${index}`, own.other !== undefined);
      const variables = halves ? variablesOf(halves) : [`r${label}_${index}`];
      return { target, part, halves, isBare: isBare(facts.kinds.of(fn, target)), variables };
    });
    const terms = call.args.map((operand) => this.term(operand));
    const inputs = ['d + 1', ...argumentsFor(call.callee, terms, facts)];
    const names = inputs.map((_, index) => `a${label}_${index}`);
    const callee = new InlinedTranslator(call.callee, facts, label, outputs);
    const declared = [
      ...names.map((name, index) => `${name} = ${inputs[index]}`),
      ...outputs.flatMap((each) => each.variables),
    ];
    this.at(call.line);
    this.emit(`{\nlet ${declared.join(', ')};\n${callee.block(names)}`);
    for (const output of outputs) this.receive(output);
    this.join('}');
    this.makesCalls = true;
    this.hidden = Math.max(this.hidden, declared.length + callee.hidden);
    for (const each of [...call.callee.references, ...callee.reached]) this.reached.add(each);
  }

  private receive({ target, isBare: bare, variables }: Output): void {
    const own = halvesOf(this.fn, target, this.facts);
    if (own === undefined)
      return this.assign(target, [bare ? { ...always(variables[0]), bare } : always(variables[0])], '0');
    this.emit(
      variablesOf(own)
        .map((name, index) => `${name} = ${variables[index]};`)
        .join(' '),
    );
    if (this.flags.tracks(target)) this.emit(`o${target} = 0;`);
  }
}

class InlinedTranslator extends InliningTranslator {
  constructor(
    fn: BirFunction,
    facts: Facts,
    protected override readonly firstLabel: number,
    private readonly outputs: readonly Output[],
  ) {
    super(fn, facts);
  }

  /** `inputs` name the call depth and the arguments. */
  block(inputs: readonly string[]): string {
    const { fn, facts } = this;
    this.spend(fn.steps);
    this.body(fn.body);
    const parameters = ['d', ...parameterNames(fn, facts)].map((name, index) => `${name} = ${inputs[index]}`);
    const variables = [...parameters, ...this.locals()];
    this.hidden += variables.length;
    return `call${this.firstLabel}: {\nlet ${variables.join(', ')};\n${this.guarded()}}`;
  }

  protected override fused(body: readonly Instruction[], start: number): number {
    const wantsWhole = this.outputs.some(({ part }) => part === undefined);
    const returned = wantsWhole ? undefined : returnedPartsAt(this.fn, body, start, this.facts);
    if (returned === undefined) return super.fused(body, start);
    this.give(returned.parts);
    return returned.length;
  }

  protected override leave(result: Operand): void {
    this.give([result]);
  }

  private give(results: readonly Operand[]): void {
    for (const { part, halves, isBare: bare, variables } of this.outputs) {
      const term = this.term(results[part ?? 0]);
      const values = halves ? passed(term, halves) : [choose([itself(term)], bare)];
      this.emit(variables.map((name, index) => `${name} = ${values[index]};`).join(' '));
    }
    this.emit(`break call${this.firstLabel};`);
  }
}
