// The certificate and the BIR, which follow the text while they are on show.
import { byId, card, element, messageOf, prose } from '../dom.js';
import type { Editor } from '../editor.js';

async function certificate({ engine, text }: Editor): Promise<HTMLElement[]> {
  const { certified, obstacles, rows } = await engine.call('certificateOf', [text]);
  const table = element('dl', 'sheet');
  for (const [label, value] of rows) table.append(element('dt', '', label), element('dd', '', ...prose(value)));
  return [certified ? card('good', '◈ Certified') : card('warning', 'Not certified', obstacles.join('; ')), table];
}

async function bir({ engine, text }: Editor): Promise<HTMLElement[]> {
  return [Object.assign(element('pre', 'sheet', await engine.call('birOf', [text])), { tabIndex: 0 })];
}

export async function showCompiled(view: 'certificate' | 'bir', editor: Editor): Promise<void> {
  const { text } = editor;
  const draw = view === 'bir' ? bir : certificate;
  const shown = await draw(editor).catch((error: unknown) => [card('error', 'No result', messageOf(error))]);
  if (text !== editor.text) return;
  byId(`${view}-result`).replaceChildren(...shown);
  byId(`${view}-result`).classList.remove('stale');
}
