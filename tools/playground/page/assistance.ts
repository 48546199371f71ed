// Hover, completion and indentation, as extensions of CodeMirror.
import {
  acceptCompletion,
  autocompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
} from '@codemirror/autocomplete';
import { type IndentContext, indentOnInput, indentService, indentUnit } from '@codemirror/language';
import { type ChangeSpec, EditorState, type Extension, StateEffect, StateField } from '@codemirror/state';
import { type EditorView, hoverTooltip, keymap, showTooltip, type Tooltip } from '@codemirror/view';
import type { Edit } from '../../../compiler/diagnostics/diagnostic.js';
import type { Candidate } from '../../editor/complete.js';
import { element, prose } from './dom.js';
import type { Engine } from './engine.js';

const LANGUAGE = {
  commentTokens: { line: '//' },
  indentOnInput: /^\s*[}\])]$/,
  closeBrackets: { brackets: ['(', '[', '{', '"'] },
};

const pin = StateEffect.define<Tooltip | null>();

/** An explanation that a key asked for. CodeMirror's own `activateHover` drops its answer if the colours arrive first. */
const PINNED = StateField.define<Tooltip | null>({
  create: () => null,
  update(tooltip, { effects, docChanged, selection }) {
    const given = effects.find((effect) => effect.is(pin));
    return given ? given.value : docChanged || selection ? null : tooltip;
  },
  provide: (field) => showTooltip.from(field),
});

/** The compiler drops a BOM, which would shift every offset. */
export function textOf({ doc }: EditorState): string {
  return doc.toString().replace(/^\uFEFF/, ' ');
}

export function changesOf(edits: Edit[]): ChangeSpec[] {
  return edits.map(({ start, end, text }) => ({ from: start, to: end, insert: text }));
}

function explanation(declaration: string, doc: string): HTMLElement {
  const paragraphs = doc.split('\n\n').filter((text) => text !== '');
  return element(
    'div',
    'explanation',
    element('pre', '', declaration),
    ...paragraphs.map((text) => element('p', 'faint', ...prose(text))),
  );
}

/** As the last line with text, a level deeper after an opening bracket, and a level less before a closing one. */
function indentation(context: IndentContext, position: number): number {
  const line = context.lineAt(position, 1);
  let above = context.simulatedBreak === position ? context.lineAt(position, -1) : undefined;
  for (let from = above?.from ?? line.from; !above?.text.trim() && from > 0; from = above.from)
    above = context.lineAt(from - 1, -1);
  if (!above) return 0;
  const levels = Number(/[{[(]\s*$/.test(above.text)) - Number(/^\s*[}\])]/.test(context.textAfterPos(position)));
  return Math.max(0, context.lineIndent(above.from, -1) + levels * context.unit);
}

function optionOf({ label, signature, doc, edits }: Candidate, rank: number): Completion {
  const apply = (view: EditorView, _: Completion, from: number, to: number): void => {
    const changes = view.state.changes([...changesOf(edits), { from, to, insert: label }]);
    view.dispatch({ changes, selection: { anchor: changes.mapPos(to, 1) }, userEvent: 'input.complete' });
  };
  const info = doc ? () => explanation(signature, doc) : undefined;
  return { label, detail: signature, info, apply, sortText: String(rank).padStart(6, '0') };
}

export function assistance(engine: Engine): Extension {
  async function explain({ state }: EditorView, position: number): Promise<Tooltip | null> {
    const found = await engine.call('hover', [textOf(state), position]).catch(() => null);
    return (
      found && { pos: found.start, end: found.end, create: () => ({ dom: explanation(found.declaration, found.doc) }) }
    );
  }

  async function explainAtCursor(view: EditorView): Promise<void> {
    const { doc, selection } = view.state;
    const tooltip = await explain(view, selection.main.head);
    if (view.state.doc === doc && view.state.selection.eq(selection)) view.dispatch({ effects: pin.of(tooltip) });
  }

  async function complete(context: CompletionContext): Promise<CompletionResult | null> {
    if (!context.explicit && !context.matchBefore(/[A-Za-z_]\w*|\.|::|import "[\w/]*/)) return null;
    const found = await engine.call('completions', [textOf(context.state), context.pos]).catch(() => null);
    return found && { from: found.typed.start, options: found.candidates.map(optionOf) };
  }

  return [
    EditorState.languageData.of(() => [LANGUAGE]),
    indentUnit.of('    '),
    indentService.of(indentation),
    indentOnInput(),
    hoverTooltip(explain, { hideOnChange: true }),
    PINNED,
    autocompletion({ override: [complete], icons: false }),
    keymap.of([
      // Unless a completion is offered, Tab leaves the editor.
      { key: 'Tab', run: acceptCompletion },
      { key: 'Mod-i', run: (view) => (void explainAtCursor(view), true) },
      { key: 'Escape', run: (view) => (view.dispatch({ effects: pin.of(null) }), false) },
    ]),
  ];
}
