// The interactive REPL apart from how it is drawn: it takes keys, talks to the session, and tells the screen.
import { isUnfinished } from './continuation.js';
import { Editor, INDENT, type Input } from './editor.js';
import { COLORS, highlighted, painted } from './highlight.js';
import type { History } from './history.js';
import type { RemoteSession } from './remote.js';
import type { Reply } from './reply.js';

export interface Screen {
  /** Adds whole lines to the transcript, above the prompt. */
  print(text: string): void;
  redraw(): void;
  columns(): number;
}

/** How long an entry may ignore Ctrl-C before another one ends it by force. */
const PATIENCE_MILLISECONDS = 3000;

/** An unfinished line of output is held back, to be redrawn, only while it is short. */
const MAX_PARTIAL_LINE = 1 << 14;

const CLEAR_SCREEN = '\x1b[H\x1b[2J';

export class Controller {
  readonly editor: Editor;
  state: 'editing' | 'completing' | 'running' | 'left' = 'editing';
  /** What Tab offered last. */
  candidates: readonly string[] = [];
  /** What the running entry has printed since its last newline. */
  partialLine = '';
  /** From Ctrl-Z until the shell gives the terminal back. Nothing is drawn meanwhile. */
  isSuspended = false;
  private interruptedAt: number | null = null;
  /** What was typed while the session was at work. */
  private readonly typedAhead: Input[] = [];

  constructor(
    private readonly session: RemoteSession,
    private readonly history: History,
    private readonly screen: Screen,
    private readonly color: boolean,
  ) {
    this.editor = new Editor(history);
    session.onOutput = (text) => this.showOutput(text);
  }

  receive(input: Input): void {
    if (this.state === 'running' && input.kind === 'key' && input.name === 'C-c') return this.interrupt();
    if (input.kind === 'key' && input.name === 'C-z') return this.suspend();
    this.typedAhead.push(input);
    this.catchUp();
  }

  resume(): void {
    this.isSuspended = false;
    this.screen.redraw();
  }

  private suspend(): void {
    this.isSuspended = true;
    this.screen.redraw();
  }

  private catchUp(): void {
    while (this.state === 'editing' && this.typedAhead.length > 0) this.handle(this.typedAhead.shift() as Input);
    this.screen.redraw();
  }

  private handle(input: Input): void {
    const { editor } = this;
    this.candidates = [];
    if (editor.searches(input)) return;
    if (input.kind === 'text') return editor.insert(input.text);
    const { text } = editor.buffer;
    switch (input.name) {
      case 'return':
        return isUnfinished(text) ? editor.addLine() : void this.submit(text);
      case 'M-return':
        return editor.addLine();
      case 'tab':
        return editor.isInIndent ? editor.insert(INDENT) : void this.complete();
      case 'C-c':
        this.echo(text === '' ? '(Ctrl-D or exit leaves)' : '^C');
        return editor.clear();
      case 'C-l':
        return this.screen.print(CLEAR_SCREEN);
      default:
        return input.name === 'C-d' && text === '' ? this.leave() : editor.press(input.name);
    }
  }

  private leave(): void {
    this.state = 'left';
    this.screen.redraw();
  }

  /** Moves the entry into the transcript. */
  private echo(remark = ''): void {
    const { rows } = highlighted({ text: this.editor.buffer.text, cursor: -1 }, Infinity, this.color);
    this.screen.print(`${rows.join('\n')}${painted(COLORS.faint, remark, this.color)}\n`);
  }

  private async submit(text: string): Promise<void> {
    this.echo();
    this.editor.clear();
    if (text.trim() === '') return;
    const warning = this.history.add(text.trimEnd());
    if (warning !== null) this.screen.print(`${warning}\n`);
    this.state = 'running';
    this.interruptedAt = null;
    const reply = await this.session.submit(text, this.screen.columns());
    if (this.partialLine !== '') this.showOutput('\n');
    if (reply.kind === 'quit') return this.leave();
    if (reply.text !== '') this.screen.print(`${this.colored(reply)}\n`);
    this.state = 'editing';
    this.catchUp();
  }

  private colored(reply: Reply): string {
    if (reply.kind === 'fault') return painted(COLORS.bad, reply.text, this.color);
    if (reply.kind === 'interrupted') return painted(COLORS.faint, reply.text, this.color);
    const typeAt = reply.kind === 'value' ? reply.text.lastIndexOf(` : ${reply.type}`) : -1;
    return typeAt < 0
      ? reply.text
      : reply.text.slice(0, typeAt) + painted(COLORS.faint, reply.text.slice(typeAt), this.color);
  }

  private showOutput(text: string): void {
    const all = this.partialLine + text;
    const end = all.lastIndexOf('\n') + 1;
    const isLong = all.length - end > MAX_PARTIAL_LINE;
    this.partialLine = isLong ? '' : all.slice(end);
    if (isLong || end > 0) this.screen.print(isLong ? `${all}\n` : all.slice(0, end));
    this.screen.redraw();
  }

  private interrupt(): void {
    this.typedAhead.length = 0;
    this.session.interrupt();
    this.interruptedAt ??= Date.now();
    if (Date.now() - this.interruptedAt > PATIENCE_MILLISECONDS) this.session.close();
  }

  private async complete(): Promise<void> {
    const { text, cursor } = this.editor.buffer;
    this.state = 'completing';
    const { typed, candidates } = await this.session.complete(text.slice(0, cursor));
    const [first = typed, last = first] = [candidates[0], candidates.at(-1)];
    let shared = typed.length;
    while (shared < first.length && first[shared] === last[shared]) shared++;
    this.editor.insert(first.slice(typed.length, shared).replace(/\p{Surrogate}$/u, ''));
    this.candidates = candidates.length > 1 ? candidates : [];
    this.state = 'editing';
    this.catchUp();
  }
}
