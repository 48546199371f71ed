// Reads and validates the instructions of one function.
import { appended } from '../appended.js';
import { MAX_BIR_NESTING } from '../limits.js';
import type { Operation } from '../operations/operation.js';
import { OPERATIONS, operationNamed } from '../operations/table.js';
import { type Shape, tupleShape } from '../values/record.js';
import { isStr, unitsOf } from '../values/text.js';
import { FUNCTION_TYPE, readShapeSymbol, readType } from './declarations.js';
import { BirError, type LineReader, NAME } from './line-reader.js';
import {
  type BirFunction,
  type Computation,
  type Construct,
  type Ending,
  type Instruction,
  isLoop,
  type Operand,
} from './program.js';

const INSTRUCTIONS_PER_STEP = 16;

/** What the rest of the file declares. */
export interface Names {
  readonly structs: ReadonlySet<string>;
  readonly externs: ReadonlySet<string>;
  functionAt(line: LineReader): BirFunction;
}

interface Open {
  readonly construct: Construct;
  /** The list that holds the construct. */
  readonly outer: Instruction[];
  /** Instructions counted for the enclosing loop or function when it opened. */
  readonly counted: number;
}

function takes({ signatures }: Operation, count: number): boolean {
  for (let at = 0; at < signatures.length; at++) if (signatures[at].params.length === count) return true;
  return false;
}

export class BodyReader {
  private readonly registers = new Map<string, number>();
  /** Registers that are read and so far never written, with the first line that reads them. */
  private readonly unwritten = new Map<number, number>();
  private readonly open: Open[] = [];
  private current: Instruction[];
  private sourceLine: number;
  private counted = 0;

  constructor(
    private readonly fn: BirFunction,
    private readonly names: Names,
  ) {
    fn.registers.forEach((name, index) => this.registers.set(name, index));
    this.current = fn.body;
    this.sourceLine = fn.line;
  }

  /** True when the line ends the function. */
  read(line: LineReader): boolean {
    const ended = line.word === 'end' && this.open.length === 0;
    if (line.word[0] === '%') this.assignment(line);
    else if (line.accept('end')) this.close(line);
    else this.statement(line);
    line.finish();
    return ended;
  }

  private close(line: LineReader): void {
    const steps = 1 + Math.floor(this.counted / INSTRUCTIONS_PER_STEP);
    const innermost = this.open.pop();
    if (innermost === undefined) {
      this.fn.steps = steps;
      for (const [register, at] of this.unwritten)
        throw new BirError(`${this.fn.registers[register]} is read but never written`, at);
      return;
    }
    const { construct } = innermost;
    if (construct.op === 'try' && this.current !== construct.handler) throw line.error('a try needs a catch');
    if (isLoop(construct)) {
      construct.steps = steps;
      this.counted = innermost.counted;
    }
    this.current = innermost.outer;
  }

  private add(instruction: Instruction): void {
    this.current.push(instruction);
    this.counted++;
    this.fn.size++;
  }

  private begin(reader: LineReader, construct: Construct): void {
    this.add(construct);
    if (this.open.push({ construct, outer: this.current, counted: this.counted }) > MAX_BIR_NESTING) {
      throw reader.error(`constructs nest more than ${MAX_BIR_NESTING} deep`);
    }
    this.fn.nesting = Math.max(this.fn.nesting, this.open.length);
    if (isLoop(construct)) this.counted = 0;
    this.current = construct.body;
  }

  private statement(reader: LineReader): void {
    const line = this.sourceLine;
    const op = reader.word;
    const innermost = this.open.at(-1)?.construct;
    if (op === '"') throw reader.unexpected('an instruction');
    reader.advance();
    switch (op) {
      case 'line':
        this.sourceLine = reader.count();
        return;
      case 'block':
        return this.begin(reader, { op, line, args: [], body: [] });
      case 'while':
        return this.begin(reader, { op, line, args: [], body: [], steps: 0 });
      case 'if':
        return this.begin(reader, { op, line, args: [this.operand(reader)], body: [], otherwise: [] });
      case 'try':
        return this.begin(reader, { op, line, args: [], body: [], handler: [], message: 0 });
      case 'loop':
      case 'for': {
        const counter = this.written(reader.registerName());
        return this.begin(reader, { op, line, args: [this.operand(reader)], body: [], steps: 0, counter });
      }
      case 'else':
        if (innermost?.op !== 'if' || this.current !== innermost.body) throw reader.error('this else has no if');
        this.current = innermost.otherwise;
        return;
      case 'catch':
        if (innermost?.op !== 'try' || this.current !== innermost.body) throw reader.error('this catch has no try');
        innermost.message = this.written(reader.registerName());
        this.current = innermost.handler;
        return;
      case 'exit':
      case 'next':
        return this.jump(reader, op, this.open);
      case 'MC_28.JUMP':
        this.use(operationNamed(op), []);
        return this.jump(
          reader,
          'exit',
          this.open.filter(({ construct }) => isLoop(construct)),
        );
      case 'MC_27.RET':
      case 'MC_29.HALT':
        this.use(operationNamed(op), []);
        return this.ending(reader, op === 'MC_27.RET' ? 'return' : 'halt');
      case 'return':
      case 'output':
      case 'throw':
      case 'fail':
      case 'unmatched':
        return this.ending(reader, op);
      default:
        throw reader.error(
          `${JSON.stringify(op.slice(0, 40))} is not an instruction, or needs "%register =" before it`,
        );
    }
  }

  private jump(reader: LineReader, op: 'exit' | 'next', enclosing: readonly Open[]): void {
    const count = reader.count();
    const construct: Construct | undefined = enclosing[enclosing.length - count]?.construct;
    if (construct === undefined)
      throw reader.error(`cannot leave ${count} of ${enclosing.length} enclosing constructs`);
    if (op === 'next' && !isLoop(construct)) throw reader.error(`next ${count} names a ${construct.op}, not a loop`);
    this.add({ op, line: this.sourceLine, args: [], construct });
  }

  private ending(reader: LineReader, op: Ending['op']): void {
    const operand = this.operand(reader);
    if (op === 'fail' && (typeof operand === 'number' || !isStr(operand.value)))
      throw reader.error('fail takes a string literal');
    this.add({ op, line: this.sourceLine, args: [operand] });
  }

  private assignment(reader: LineReader): void {
    const name = reader.registerName();
    reader.expect('=');
    const operation = OPERATIONS.get(reader.word);
    if (operation !== undefined) return this.operate(reader, name, operation);
    const [computation, args] = this.computation(reader, reader.matching(NAME, 'an operation'));
    this.assign(this.written(name), computation, args);
  }

  private assign(target: number, computation: Computation, args: Operand[]): void {
    this.add(Object.assign({ line: this.sourceLine, args, target }, computation));
  }

  private operate(reader: LineReader, name: string, operation: Operation): void {
    reader.advance();
    const args = this.operands(reader);
    if (!takes(operation, args.length)) {
      throw reader.error(`${operation.name} does not take ${args.length} operands`);
    }
    if (operation.name === 'call_host' && !this.isExtern(args[0]))
      throw reader.error('call_host needs the name of a declared extern, as a string literal');
    const target = this.written(name);
    this.use(operation, args);
    if (operation.unchecked !== null) this.add({ line: this.sourceLine, args, target, op: 'operate', operation });
    else if (operation.name === 'MC_25.CALL') this.assign(target, { op: 'apply' }, args);
    else if (operation.name === 'MC_26.LOOP') this.tabulate(reader, target, args[0], args[1]);
    else throw reader.error(`${operation.name} gives no value`);
  }

  private isExtern(operand: Operand): boolean {
    return typeof operand !== 'number' && isStr(operand.value) && this.names.externs.has(unitsOf(operand.value));
  }

  /** MC_26 as a loop, so that no operation has to call back into an engine. */
  private tabulate(reader: LineReader, target: number, count: Operand, fn: Operand): void {
    const [callee, results, counter, result] = [0, 1, 2, 3].map(() => this.written(`%#${this.registers.size}`));
    this.assign(callee, { op: 'check', type: FUNCTION_TYPE, what: 'the second argument of MC_26.LOOP' }, [fn]);
    this.assign(results, { op: 'array' }, []);
    this.begin(reader, { op: 'loop', line: this.sourceLine, args: [count], body: [], steps: 0, counter });
    this.assign(result, { op: 'apply' }, [callee, counter]);
    this.assign(results, { op: 'operate', operation: operationNamed('push') }, [results, result]);
    this.close(reader);
    this.assign(target, { op: 'move' }, [results]);
  }

  private computation(reader: LineReader, op: string): [Computation, Operand[]] {
    switch (op) {
      case 'move':
        return [{ op }, [this.operand(reader)]];
      case 'array':
        return [{ op }, this.operands(reader)];
      case 'apply':
        return [{ op }, [this.operand(reader), ...this.operands(reader)]];
      case 'map': {
        const args = this.operands(reader);
        if (args.length % 2 !== 0) throw reader.error('the last key has no value');
        return [{ op }, args];
      }
      case 'tuple': {
        const args = this.operands(reader);
        return [{ op: 'record', shape: tupleShape(args.length) }, args];
      }
      case 'struct':
      case 'variant':
      case 'closure': {
        const shape = op === 'closure' ? this.callee(reader).shape : this.shape(reader, op);
        return [{ op: 'record', shape }, this.exactly(reader, shape.size, shape.name)];
      }
      case 'call':
      case 'once': {
        const callee = this.callee(reader);
        if (callee.captures > 0) throw reader.error(`@${callee.symbol} has captures, so it needs closure and apply`);
        if (op === 'once' && callee.params > 0)
          throw reader.error(`@${callee.symbol} has parameters, so it is no constant`);
        return [{ op, callee }, this.exactly(reader, callee.params, `@${callee.symbol}`)];
      }
      case 'is_tuple':
      case 'is_variant':
      case 'field':
      case 'part':
      case 'check': {
        const subject = this.operand(reader);
        return [this.inspection(reader, op), [subject]];
      }
      default:
        throw reader.error(`${op.slice(0, 40)} is not an operation`);
    }
  }

  private inspection(reader: LineReader, op: 'is_tuple' | 'is_variant' | 'field' | 'part' | 'check'): Computation {
    switch (op) {
      case 'is_tuple':
        return { op: 'is', shape: tupleShape(reader.count()) };
      case 'is_variant':
        return { op: 'is', shape: this.shape(reader, 'variant') };
      case 'field':
        return { op, name: reader.matching(NAME, 'the name of a field') };
      case 'part':
        return { op, index: reader.count() };
      case 'check':
        return { op, what: reader.string(), type: readType(reader, this.names.structs) };
    }
  }

  private shape(reader: LineReader, keyword: string): Shape {
    const symbol = readShapeSymbol(reader, keyword);
    const shape = this.fn.program.shapes.get(symbol);
    if (shape === undefined) throw reader.error(`the ${keyword} ${symbol} is not declared`);
    return shape;
  }

  private callee(reader: LineReader): BirFunction {
    const callee = this.names.functionAt(reader);
    this.fn.references.add(callee);
    return callee;
  }

  private use(operation: Operation, args: Operand[]): void {
    if (operation.group !== 'operator') this.fn.uses.push({ operation, args, line: this.sourceLine });
  }

  private exactly(reader: LineReader, count: number, owner: string): Operand[] {
    const args = this.operands(reader);
    if (args.length !== count) throw reader.error(`${owner} takes ${count} operands, not ${args.length}`);
    return args;
  }

  /** A long list of operands is as much work as many instructions, and costs as many steps. */
  private operands(reader: LineReader): Operand[] {
    let args: Operand[] = [];
    while (reader.word !== '') args = appended(args, this.operand(reader));
    this.counted += args.length >>> 3;
    this.fn.size += args.length >>> 3;
    return args;
  }

  private operand(reader: LineReader): Operand {
    if (reader.word[0] !== '%') return { value: reader.literal() };
    const name = reader.registerName();
    const known = this.registers.get(name);
    if (known !== undefined) return known;
    const register = this.written(name);
    this.unwritten.set(register, reader.number);
    return register;
  }

  private written(name: string): number {
    let register = this.registers.get(name);
    if (register === undefined) this.registers.set(name, (register = this.fn.registers.push(name) - 1));
    else this.unwritten.delete(register);
    return register;
  }
}
