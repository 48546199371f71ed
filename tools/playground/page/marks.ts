// What is painted over the editor's text: the colours, and the lines that a result points at.
import { StateEffect, StateField, type Text } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView } from '@codemirror/view';
import type { Stretch } from '../../editor/colors.js';

export const setColors = StateEffect.define<DecorationSet>();
export const setLit = StateEffect.define<DecorationSet>();

function layer(set: typeof setColors, survivesEdits: boolean): StateField<DecorationSet> {
  return StateField.define({
    create: () => Decoration.none,
    update(marks, { effects, changes, docChanged }) {
      const given = effects.find((effect) => effect.is(set));
      return given?.value ?? (docChanged && !survivesEdits ? Decoration.none : marks.map(changes));
    },
    provide: (field) => EditorView.decorations.from(field),
  });
}

export const MARKS = [layer(setColors, true), layer(setLit, false)];

export function colorMarks(stretches: Stretch[]): DecorationSet {
  const ranges = stretches
    .filter(({ start, end }) => end > start)
    .map(({ color, start, end }) => Decoration.mark({ class: `pcd-${color}` }).range(start, end));
  return Decoration.set(ranges, true);
}

export function lineMarks(doc: Text, lines: number[], tone: string): DecorationSet {
  const mark = Decoration.line({ class: `lit ${tone}` });
  return Decoration.set(
    [...new Set(lines)].map((line) => mark.range(doc.line(line).from)),
    true,
  );
}
