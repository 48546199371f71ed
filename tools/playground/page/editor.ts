// The editor. After each pause in typing, a worker inspects the text, which gives its colours and its problems.
import { closeBrackets, closeBracketsKeymap } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching } from '@codemirror/language';
import { type Diagnostic, nextDiagnostic, setDiagnostics } from '@codemirror/lint';
import { EditorState, type Extension, type Text } from '@codemirror/state';
import { EditorView, highlightActiveLine, highlightSpecialChars, keymap, lineNumbers } from '@codemirror/view';
import type { Fix } from '../../../compiler/diagnostics/diagnostic.js';
import type { Inspection, Problem } from '../engine/editing.js';
import { assistance, changesOf, textOf } from './assistance.js';
import { button, byId, messageOf, notify } from './dom.js';
import { Engine } from './engine.js';
import { colorMarks, lineMarks, MARKS, setColors, setLit } from './marks.js';

const PAUSE_MILLISECONDS = 120;

/** Takes the place of the last text's problems, so that "No problems" never stands for a text that was not checked. */
function failedInspection(error: unknown): Inspection {
  const message = `The program could not be checked. ${messageOf(error)}`;
  const problem: Problem = { severity: 'error', message, help: null, fixes: [], line: 1, start: 0, end: 0 };
  return { problems: [problem], colors: [], inputs: null };
}

export class Editor {
  readonly engine = new Engine();
  onEdit = (): void => {};
  onInspected = (_inspection: Inspection): void => {};
  private readonly view = new EditorView({ parent: byId('editor') });
  private timer = 0;
  private isInspecting = false;
  /** The text that the problems on show belong to. */
  private inspected: Text | undefined;

  get text(): string {
    return textOf(this.view.state);
  }

  /** Starts afresh, so that undo cannot bring back another program. */
  open(text: string): void {
    this.view.setState(EditorState.create({ doc: text, extensions: this.extensions() }));
    this.view.scrollDOM.scrollTo(0, 0);
    void this.inspect();
  }

  /** Until the next edit. */
  light(lines: number[], tone = ''): void {
    const { doc } = this.view.state;
    const shown = lines.filter((line) => line >= 1 && line <= doc.lines);
    this.view.dispatch({ effects: setLit.of(lineMarks(doc, shown, tone)) });
    if (shown.length === 0) return;
    // Only the editor scrolls. On a phone, `scrollIntoView` would also move the page away from the result.
    const { scrollDOM } = this.view;
    const { top, height } = this.view.lineBlockAt(doc.line(shown[0]).from);
    const isVisible = top >= scrollDOM.scrollTop && top + 2 * height <= scrollDOM.scrollTop + scrollDOM.clientHeight;
    if (!isVisible) scrollDOM.scrollTo(0, top - scrollDOM.clientHeight / 2);
  }

  /** A button that puts the cursor on a line. */
  place(line: number): HTMLElement {
    return button('place', `line ${line}`, () => {
      const { doc } = this.view.state;
      this.view.dispatch({ selection: { anchor: doc.line(Math.min(line, doc.lines)).from }, scrollIntoView: true });
      this.view.focus();
    });
  }

  applyFix({ edits }: Fix): void {
    if (this.inspected === this.view.state.doc) this.view.dispatch({ changes: changesOf(edits), scrollIntoView: true });
    this.view.focus();
  }

  /** Replaces the text with what a job makes of it, unless the user has typed meanwhile. */
  async rewrite(job: 'formatted' | 'fixed'): Promise<void> {
    const { doc } = this.view.state;
    const result = await this.engine.call(job, [this.text]).catch((error: unknown) => ({ problem: messageOf(error) }));
    if ('problem' in result) return notify(result.problem, 'error');
    notify('');
    // The button for fixes is about to disappear.
    if (job === 'fixed') this.view.focus();
    if (doc !== this.view.state.doc || result.text === this.text) return;
    const { number } = doc.lineAt(this.view.state.selection.main.head);
    const changes = this.view.state.changes({ from: 0, to: doc.length, insert: result.text });
    const rewritten = changes.apply(doc);
    this.view.dispatch({ changes, selection: { anchor: rewritten.line(Math.min(number, rewritten.lines)).to } });
  }

  private extensions(): Extension {
    return [
      lineNumbers(),
      highlightActiveLine(),
      highlightSpecialChars(),
      history(),
      closeBrackets(),
      bracketMatching(),
      MARKS,
      assistance(this.engine),
      keymap.of([
        // The page has its own use for this one.
        { key: 'Mod-Enter', run: () => true },
        { key: 'F8', run: nextDiagnostic },
        ...closeBracketsKeymap,
        ...defaultKeymap,
        ...historyKeymap,
      ]),
      EditorView.contentAttributes.of({ 'aria-label': 'PCD source' }),
      EditorView.updateListener.of(({ docChanged }) => {
        if (!docChanged) return;
        clearTimeout(this.timer);
        this.timer = window.setTimeout(() => void this.inspect(), PAUSE_MILLISECONDS);
        this.onEdit();
      }),
    ];
  }

  /** One at a time, so that a slow machine never builds up a queue of old texts. */
  private async inspect(): Promise<void> {
    if (this.isInspecting) return;
    const { doc } = this.view.state;
    this.isInspecting = true;
    const inspection = await this.engine.call('inspect', [this.text]).catch(failedInspection);
    this.isInspecting = false;
    if (doc !== this.view.state.doc) return this.inspect();
    this.inspected = doc;
    const diagnostics = inspection.problems.map((problem) => this.diagnosticOf(problem));
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics), {
      effects: setColors.of(colorMarks(inspection.colors)),
    });
    this.onInspected(inspection);
  }

  private diagnosticOf({ start, end, severity, code, message, help, fixes }: Problem): Diagnostic {
    const actions = fixes.map((fix) => ({ name: fix.title, apply: () => this.applyFix(fix) }));
    return { from: start, to: end, severity, source: code, message: help ? `${message}\n${help}` : message, actions };
  }
}
