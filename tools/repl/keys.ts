// Reads keys with Node's own decoder, which knows more terminals than ink's, and marks where a paste starts and ends.
import { emitKeypressEvents, type Key } from 'node:readline';
import type { Input } from './editor.js';

function inputOf(text: string | undefined, { name = '', ctrl, meta }: Key): Input {
  // eslint-disable-next-line no-control-regex -- control characters are what it looks for
  if (text !== undefined && !/[\0-\x1f\x7f]/.test(text)) return { kind: 'text', text };
  return { kind: 'key', name: (ctrl ? 'C-' : meta ? 'M-' : '') + (name === 'enter' ? 'return' : name) };
}

/** A paste arrives as one text. Gives the function that stops listening. */
export function listenToKeys(stdin: NodeJS.ReadStream, receive: (input: Input) => void): () => void {
  let pasted: string | null = null;
  let previous: string | undefined;
  function onKey(text: string | undefined, key: Key): void {
    const isEndOfCrLf = previous === '\r' && key.sequence === '\n';
    previous = key.sequence;
    if (isEndOfCrLf) return;
    if (key.name === 'paste-start') {
      pasted = '';
    } else if (pasted === null) {
      receive(inputOf(text, key));
    } else if (key.name === 'paste-end') {
      receive({ kind: 'text', text: pasted.replaceAll('\r', '\n') });
      pasted = null;
    } else {
      pasted += key.sequence ?? '';
    }
  }
  emitKeypressEvents(stdin);
  stdin.setRawMode(true);
  stdin.on('keypress', onKey);
  stdin.resume();
  return () => {
    stdin.off('keypress', onKey);
    stdin.setRawMode(false);
    stdin.pause();
  };
}
