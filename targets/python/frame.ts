// Writes the statements of one Python function; control.ts writes its control flow. In the generated code, variables
// such as `r2` hold the registers, and `at` holds the PCD line to report if a fault occurs.
import { slotsOf } from '../../vm/analysis/slots.js';
import type { Assignment, BirFunction, Construct, Ending, Loop, Operand } from '../../vm/bir/program.js';
import type { Kinds } from '../../vm/jit/kinds.js';
import { operationNamed } from '../../vm/operations/table.js';
import { ANY, INTEGER, Kind } from '../../vm/values/kinds.js';
import { type Constants, literal } from './constants.js';
import { expressionOf, isWithin, operate, type Term } from './expressions.js';

export class Frame {
  readonly lines: string[] = [];
  private level = 0;
  /** What `at` holds here, if that is known. */
  private line: number | undefined;

  constructor(
    readonly fn: BirFunction,
    readonly kinds: Kinds,
    private readonly constants: Constants,
  ) {}

  emit(statement: string): void {
    this.lines.push('    '.repeat(this.level) + statement);
  }

  /** Starts a suite. Control may arrive there from several places. */
  open(head: string): void {
    this.emit(`${head}:`);
    this.level++;
    this.line = undefined;
  }

  close(): void {
    if (this.lines[this.lines.length - 1].endsWith(':')) this.emit('pass');
    this.level--;
    this.line = undefined;
  }

  at(line: number): void {
    if (this.line !== line) this.emit(`at = ${line}`);
    this.line = line;
  }

  variable(register: number): string {
    return `r${slotsOf(this.fn).slotOf[register]}`;
  }

  assign(instruction: Assignment): void {
    const target = this.variable(instruction.target);
    const operands = instruction.args.map((operand) => this.term(operand));
    const code = expressionOf(instruction, operands, this.constants);
    if (code === target) return;
    if (instruction.op !== 'move' && instruction.op !== 'is') this.at(instruction.line);
    this.emit(`${target} = ${code}`);
  }

  end({ op, args, line }: Ending): void {
    const { code } = this.term(args[0]);
    if (op === 'return' || (op === 'output' && this.fn.outermost)) {
      if (this.fn.outermost) this.emit(`Run.output_line = ${line}`);
      return this.emit(`return ${code}`);
    }
    this.at(line);
    // Each of these has an `end_` function in the runtime.
    op satisfies 'output' | 'status' | 'halt' | 'throw' | 'fail' | 'unmatched';
    this.emit(`raise end_${op}(${code})`);
  }

  /** Emits what comes before the expression. */
  condition({ args, line }: Construct): string {
    const subject = this.term(args[0]);
    if (isWithin(subject, INTEGER)) return subject.code;
    this.at(line);
    return `(${operate(operationNamed('truth'), [subject], this.constants)})`;
  }

  /** Likewise, for what a `loop` or a `for` walks. */
  iterable({ op, args, line }: Loop): string {
    const { code, kinds } = this.term(args[0]);
    if (op === 'loop' && kinds === Kind.i64) return `range(${code})`;
    this.at(line);
    return `${op === 'loop' ? 'rounds' : 'walk'}(${code})`;
  }

  /** A register without kinds is never reached with a value. */
  private term(operand: Operand): Term {
    const kinds = this.kinds.of(this.fn, operand) & ANY || ANY;
    return { code: typeof operand === 'number' ? this.variable(operand) : literal(operand.value), kinds };
  }
}
