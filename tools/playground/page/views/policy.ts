// A policy's decision on one action.
import type { Sketch } from '../../sketch.js';
import { card } from '../dom.js';
import type { Editor } from '../editor.js';
import { Engine } from '../engine.js';
import type { Turn } from '../task.js';

const TITLES = { allow: 'Allow', ask: 'Ask the user', block: 'Block' };

const engine = new Engine();

export async function showDecision(sketch: Sketch, editor: Editor, { result, signal, isCurrent }: Turn): Promise<void> {
  editor.light([]);
  const { decision, reason, rule } = await engine.call('decide', [sketch], { signal });
  const shown = card(decision, TITLES[decision], reason);
  result.append(shown);
  if (rule === undefined) return;
  shown.prepend(editor.place(rule));
  if (isCurrent()) editor.light([rule], decision);
}
