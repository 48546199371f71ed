// The list of errors and warnings under the editor.
import { counted } from '../../../compiler/diagnostics/wording.js';
import type { Problem } from '../engine/editing.js';
import { button, byId, element, prose } from './dom.js';
import type { Editor } from './editor.js';

function rowOf({ severity, code, line, message, help, fixes }: Problem, editor: Editor): HTMLElement {
  return element(
    'li',
    `row ${severity}`,
    editor.place(line),
    ...(code ? [element('code', '', code)] : []),
    element('span', '', ...prose(message)),
    ...(help ? [element('span', 'faint', ...prose(help))] : []),
    ...fixes.map((fix) => button('small', fix.title.replaceAll('`', ''), () => editor.applyFix(fix))),
  );
}

export function showProblems(problems: Problem[], editor: Editor): void {
  const tallies = (['error', 'warning'] as const).flatMap((kind) => {
    const { length } = problems.filter(({ severity }) => severity === kind);
    return length > 0 ? [counted(length, kind)] : [];
  });
  Object.assign(byId('tally'), {
    textContent: tallies.join(', ') || 'No problems',
    className: problems[0]?.severity ?? 'good',
  });
  byId('fix').hidden = !problems.some(({ fixes }) => fixes.some(({ applicability }) => applicability === 'safe'));
  byId('problems').replaceChildren(...problems.map((problem) => rowOf(problem, editor)));
}
