// Collects the instructions of one function: fresh temporaries, `line` marks, indentation and exits by depth.
import type { Source, Span } from '../syntax/source.js';
import { requireRoom } from './limit.js';

// BIR spells a string as `to_string` does inside another value.
export { quote } from '../../vm/values/show.js';

/** A register or a literal, as BIR text. */
export type Operand = string;

/** An open construct, by its depth. */
export type Label = number;

export const UNIT: Operand = '()';

export function instruction(name: string, operands: readonly Operand[]): string {
  return operands.length > 0 ? `${name} ${operands.join(' ')}` : name;
}

export class Writer {
  text = '';
  private line: number;
  private depth = 0;
  private indent = '  ';
  private temporaries = 0;

  constructor(
    readonly source: Source,
    headerOffset: number,
  ) {
    this.line = source.lineAt(headerOffset);
  }

  /** For a message. */
  textOnOneLine(span: Span): string {
    return this.source.textOf(span).replace(/[ \t\n]+/g, ' ');
  }

  fresh(): Operand {
    return `%${++this.temporaries}`;
  }

  /** Writes an instruction that belongs to the source line of `offset`. */
  write(offset: number, text: string): void {
    const line = this.source.lineAt(offset);
    if (line !== this.line) this.plain(`line ${(this.line = line)}`);
    this.plain(text);
  }

  /** Writes an instruction that gives a value, into `to` or else a fresh temporary. */
  assign(offset: number, text: string, to: Operand | null = null): Operand {
    const register = to ?? this.fresh();
    this.write(offset, `${register} = ${text}`);
    return register;
  }

  /** Makes sure that `operand` is in `to`, if there is one. */
  deliver(offset: number, operand: Operand, to: Operand | null): Operand {
    return to === null ? operand : this.assign(offset, `move ${operand}`, to);
  }

  open(offset: number, header: string): Label {
    this.write(offset, header);
    this.indent += '  ';
    return ++this.depth;
  }

  /** Writes `else` or `catch`. */
  divide(text: string): void {
    this.text += `${'  '.repeat(this.depth)}${text}\n`;
  }

  close(): void {
    this.indent = '  '.repeat(this.depth--);
    this.plain('end');
  }

  jump(kind: 'exit' | 'next', label: Label): void {
    this.plain(`${kind} ${this.depth - label + 1}`);
  }

  /** Opens an `if` and stands in the branch where `condition` does not hold. */
  openUnless(offset: number, condition: Operand): void {
    this.open(offset, `if ${condition}`);
    this.divide('else');
  }

  exitUnless(offset: number, condition: Operand, label: Label): void {
    this.openUnless(offset, condition);
    this.jump('exit', label);
    this.close();
  }

  private plain(text: string): void {
    this.text += `${this.indent}${text}\n`;
    requireRoom(this.text.length);
  }
}
