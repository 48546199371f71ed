// The output of a run: its text, its frame buffer, and how it ended.
import type { Image } from '../../../../host/embed/api.js';
import type { Update } from '../../engine/transcript.js';
import { LONG_LIMITS, USUAL_LIMITS } from '../../limits.js';
import type { Sketch } from '../../sketch.js';
import { byId, card, element } from '../dom.js';
import type { Editor } from '../editor.js';
import { Engine, PATIENCE_MILLISECONDS } from '../engine.js';
import { type Turn, working } from '../task.js';

/** Past this many changes of stream, the rest has one colour, since each change is an element to lay out. */
const MAX_PIECES = 2000;

const engine = new Engine();

function paint(canvas: HTMLCanvasElement, { width, height, data }: Image): void {
  Object.assign(canvas, { width, height, hidden: false });
  canvas.getContext('2d')?.putImageData(new ImageData(data as Uint8ClampedArray<ArrayBuffer>, width), 0, 0);
}

export async function showRun(sketch: Sketch, editor: Editor, { result, signal, isCurrent }: Turn): Promise<void> {
  const canvas = Object.assign(element('canvas', ''), { hidden: true, role: 'img', ariaLabel: 'Frame buffer' });
  const output = Object.assign(element('pre', 'sheet'), {
    id: 'output',
    tabIndex: 0,
    role: 'log',
    ariaLabel: 'Output',
  });
  const status = Object.assign(working('Running…'), { role: 'status' });
  result.append(canvas, output, status);
  editor.light([]);
  result.scrollIntoView({ block: 'nearest' });

  const update = ({ pieces, frame }: Update): void => {
    if (frame) paint(canvas, frame);
    const room = Math.max(0, MAX_PIECES - output.childElementCount);
    output.append(
      ...pieces.slice(0, room).map(({ stream, text }) => element('span', stream === 2 ? 'stderr' : '', text)),
    );
    if (pieces.length > room)
      output.append(
        pieces
          .slice(room)
          .map(({ text }) => text)
          .join(''),
      );
  };
  const limits = byId<HTMLInputElement>('long').checked ? LONG_LIMITS : USUAL_LIMITS;
  const milliseconds = limits.milliseconds + PATIENCE_MILLISECONDS;
  const ending = await engine.call('run', [sketch, limits, update], { signal, milliseconds });

  const steps = `${ending.steps.toLocaleString('en-US')} step${ending.steps === 1 ? '' : 's'}`;
  if ('status' in ending) {
    status.textContent =
      ending.status === 0 ? `Finished in ${steps}.` : `Ended with status ${ending.status} after ${steps}.`;
    return;
  }
  const fault = card('error', 'Fault');
  fault.append(element('pre', '', ending.fault));
  status.before(fault);
  status.textContent = `Faulted after ${steps}.`;
  if (ending.line === undefined) return;
  fault.prepend(editor.place(ending.line));
  if (isCurrent()) editor.light([ending.line], 'error');
}
