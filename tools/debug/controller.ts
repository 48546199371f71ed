// The debugger on a terminal, apart from how it is drawn: it takes keys, runs commands, and keeps what the screen shows.
import { printable } from '../../compiler/diagnostics/render.js';
import { Editor, type Input } from '../repl/editor.js';
import { History } from '../repl/history.js';
import type { Stream } from './protocol.js';
import type { Session, ShownScope } from './session.js';

export interface Line {
  readonly kind: 'command' | 'input' | 'answer' | 'error' | Stream;
  text: string;
}

const KEPT_LINES = 2000;
const KEPT_CHARACTERS = 4000;
/** How long a command may ignore Ctrl-C before another one leaves the debugger. */
const PATIENCE_MILLISECONDS = 1000;

/** The usual keys of editors. */
const SHORTCUTS: Partial<Record<string, string>> = { f5: 'continue', f10: 'next', f11: 'step', f12: 'out', f7: 'back' };

export class Controller {
  readonly transcript: Line[] = [];
  scopes: readonly ShownScope[] = [];
  isRunning = false;
  /** The prompt is the program's, which waits for a line. */
  isReading = false;
  /** How many lines of the transcript lie below the window. */
  scrolled = 0;
  /** In lines. A long answer gets more of the screen. */
  answerLength = 0;
  redraw: () => void = () => {};
  private readonly history = new History('');
  readonly editor = new Editor(this.history);
  private readonly typedAhead: Input[] = [];
  /** The program's line that has no end yet. */
  private unfinished: Line | undefined;
  private interruptedAt: number | undefined;

  constructor(readonly session: Session) {
    session.client.onReading = () => {
      this.isReading = true;
      this.catchUp();
    };
  }

  showOutput(kind: Stream, text: string): void {
    text.split('\n').forEach((part, at, parts) => {
      const isLast = at === parts.length - 1;
      if (isLast && part === '') return;
      const line = this.unfinished?.kind === kind ? this.unfinished : this.add(kind, '');
      line.text = (line.text + printable(part)).slice(-KEPT_CHARACTERS);
      this.unfinished = isLast ? line : undefined;
    });
    this.redraw();
  }

  receive(input: Input): void {
    if (this.isRunning && input.kind === 'key' && input.name === 'C-c') return this.interrupt();
    this.typedAhead.push(input);
    this.catchUp();
  }

  async execute(command: string): Promise<void> {
    [this.isRunning, this.interruptedAt, this.scrolled] = [true, undefined, 0];
    try {
      const lines = await this.session.execute(command);
      for (const line of lines) this.add('answer', printable(line));
      this.answerLength = lines.length;
      if (!this.session.hasQuit) this.scopes = await this.session.scopes();
    } catch (thrown) {
      this.add('error', printable((thrown as Error).message));
    }
    [this.isRunning, this.isReading] = [false, false];
    this.catchUp();
  }

  private add(kind: Line['kind'], text: string): Line {
    const line = { kind, text };
    this.unfinished = undefined;
    if (this.transcript.push(line) > 2 * KEPT_LINES) this.transcript.splice(0, KEPT_LINES);
    return line;
  }

  private interrupt(): void {
    if (this.isReading) this.editor.clear();
    this.isReading = false;
    this.interruptedAt ??= Date.now();
    this.session.client.pause();
    this.session.hasQuit ||= Date.now() - this.interruptedAt > PATIENCE_MILLISECONDS;
    this.redraw();
  }

  private catchUp(): void {
    while ((!this.isRunning || this.isReading) && this.typedAhead.length > 0)
      this.handle(this.typedAhead.shift() as Input);
    this.redraw();
  }

  private sendInput(text: string): void {
    this.editor.clear();
    if (text !== '') this.add('input', printable(text.replace(/\n$/, '')));
    this.isReading = false;
    this.session.client.input(text);
  }

  private handle(input: Input): void {
    const { editor, session } = this;
    if (editor.searches(input)) return;
    if (input.kind === 'text') return editor.insert(this.isReading ? input.text : input.text.replaceAll('\n', ' '));
    const { text } = editor.buffer;
    if (this.isReading && input.name === 'return') return this.sendInput(`${text}\n`);
    if (this.isReading && input.name === 'C-d') return this.sendInput(text);
    const shortcut = SHORTCUTS[input.name];
    if (shortcut && !this.isReading) return void this.execute(shortcut);
    switch (input.name) {
      case 'return':
        editor.clear();
        if (text.trim() === '') return void (session.lastMove && this.execute(session.lastMove));
        this.history.add(text);
        this.add('command', printable(text));
        return void this.execute(text);
      case 'C-c':
        if (text === '') this.add('note', '(Ctrl-D or quit leaves)');
        return editor.clear();
      case 'pageup':
      case 'pagedown':
        this.scrolled = Math.max(
          0,
          Math.min(this.scrolled + (input.name === 'pageup' ? 5 : -5), this.transcript.length - 1),
        );
        return;
      case 'C-d':
        session.hasQuit ||= text === '';
    }
    editor.press(input.name);
  }
}
