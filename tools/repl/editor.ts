// What the keys do to the entry that is being typed: moving, deleting, and going through the history.
import * as edit from './buffer.js';
import { bufferOf, type EditBuffer, type Movement } from './buffer.js';
import { endsInText, openBrackets } from './continuation.js';
import type { History } from './history.js';

/** A key by its name, such as `C-a`, `M-left` or `return`, or text that was typed or pasted. */
export type Input = { kind: 'key'; name: string } | { kind: 'text'; text: string };

export const INDENT = '    ';

const MOVEMENTS: Partial<Record<string, Movement>> = {
  left: edit.left,
  'C-b': edit.left,
  right: edit.right,
  'C-f': edit.right,
  'C-left': edit.wordLeft,
  'M-left': edit.wordLeft,
  'M-b': edit.wordLeft,
  'C-right': edit.wordRight,
  'M-right': edit.wordRight,
  'M-f': edit.wordRight,
  home: edit.lineStart,
  'C-a': edit.lineStart,
  end: edit.lineEnd,
  'C-e': edit.lineEnd,
};

const DELETIONS: Partial<Record<string, Movement>> = { backspace: edit.left, delete: edit.right, 'C-d': edit.right };

/** What these delete, Ctrl-Y brings back. */
const CUTS: Partial<Record<string, Movement>> = {
  'C-w': edit.wordLeft,
  'M-backspace': edit.wordLeft,
  'M-d': edit.wordRight,
  'C-u': edit.lineStart,
  'C-k': edit.lineEnd,
};

const DIRECTIONS: Partial<Record<string, -1 | 1>> = { up: -1, 'C-p': -1, down: 1, 'C-n': 1 };

export interface Search {
  readonly query: string;
  readonly isFailing: boolean;
  /** The entry that is shown, and what was typed before the search. */
  readonly index: number;
  readonly before: EditBuffer;
}

export class Editor {
  buffer = bufferOf('');
  search: Search | null = null;
  private clipboard = '';
  /** While an earlier entry is shown unchanged: which one, and what was typed before. */
  private browsing: { index: number; typed: string } | null = null;

  constructor(private readonly history: History) {}

  /** Whether nothing but white space precedes the cursor on its line. */
  get isInIndent(): boolean {
    return this.buffer.text.slice(edit.lineStart(this.buffer), this.buffer.cursor).trim() === '';
  }

  /** There, white space is part of the value. */
  private get isInText(): boolean {
    return endsInText(this.buffer.text.slice(0, this.buffer.cursor));
  }

  clear(): void {
    this.change(bufferOf(''));
    this.search = null;
  }

  insert(text: string): void {
    if (/^[}\])]$/.test(text) && this.isInIndent) this.dedent();
    this.change(edit.inserted(this.buffer, text));
  }

  addLine(): void {
    const depth = openBrackets(this.buffer.text.slice(0, this.buffer.cursor));
    this.insert(`\n${this.isInText ? '' : INDENT.repeat(depth)}`);
  }

  press(name: string): void {
    const { buffer } = this;
    const [movement, deletion, direction] = [MOVEMENTS[name], DELETIONS[name] ?? CUTS[name], DIRECTIONS[name]];
    if (movement) {
      this.buffer = { ...buffer, cursor: movement(buffer) };
    } else if (deletion) {
      const [rest, removed] = edit.cut(buffer, deletion(buffer));
      if (CUTS[name] && removed !== '') this.clipboard = removed;
      this.change(rest);
    } else if (direction) {
      this.step(direction);
    } else if (name === 'C-y') {
      this.insert(this.clipboard);
    } else if (name === 'C-r') {
      this.search = { query: '', isFailing: false, index: this.history.entries.length, before: buffer };
    }
  }

  /** False if the input is none of the search's own. It then ends the search, and applies to the entry that was found. */
  searches(input: Input): boolean {
    const { search } = this;
    if (search === null) return false;
    const name = input.kind === 'key' ? input.name : '';
    const newest = this.history.entries.length;
    if (input.kind === 'text') this.find(search, search.query + input.text, Math.min(search.index + 1, newest));
    else if (name === 'backspace') this.find(search, [...search.query].slice(0, -1).join(''), newest);
    else if (name === 'C-r') this.find(search, search.query, search.index, this.buffer.text);
    else this.search = null;
    const isCancelled = name === 'C-g' || name === 'C-c';
    if (isCancelled) this.change(search.before);
    return this.search !== null || isCancelled;
  }

  private find(search: Search, query: string, from: number, other?: string): void {
    const index = this.history.find(from, -1, (entry) => entry.includes(query) && entry !== other);
    this.search = { ...search, query, isFailing: index < 0, index: index < 0 ? search.index : index };
    if (index >= 0) this.change(bufferOf(this.history.entries[index]));
  }

  private change(buffer: EditBuffer): void {
    this.buffer = buffer;
    this.browsing = null;
  }

  private dedent(): void {
    const { text, cursor } = this.buffer;
    if (text.endsWith(INDENT, cursor) && !this.isInText) [this.buffer] = edit.cut(this.buffer, cursor - INDENT.length);
  }

  /** To the next line of the entry, or else to the next entry that starts with what was typed. */
  private step(direction: -1 | 1): void {
    const cursor = edit.acrossLines(this.buffer, direction);
    if (cursor !== null) return void (this.buffer = { ...this.buffer, cursor });
    const { entries } = this.history;
    const { index: from, typed } = this.browsing ?? { index: entries.length, typed: this.buffer.text };
    const index = this.history.find(from, direction, (entry) => entry.startsWith(typed) && entry !== this.buffer.text);
    if (index >= 0) [this.buffer, this.browsing] = [bufferOf(entries[index]), { index, typed }];
    else if (direction > 0) this.change(bufferOf(typed));
  }
}
