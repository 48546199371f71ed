// Draws an ink screen on a stand-in for a terminal.
import { PassThrough } from 'node:stream';
import { onTestFinished } from 'vitest';
import { createElement, render } from '../../dist/host/bundled/ink.js';

/** Keys are written to `stdin`, and each whole screen is added to `frames`. */
export function draw(component, properties) {
  const frames = [];
  const stdin = Object.assign(new PassThrough(), { isTTY: true, setRawMode() {}, ref() {}, unref() {} });
  const stdout = Object.assign(new PassThrough(), { columns: 100, write: (frame) => frames.push(frame) });
  const options = { stdin, stdout, debug: true, exitOnCtrlC: false, patchConsole: false };
  const { unmount } = render(createElement(component, properties), options);
  onTestFinished(() => unmount());
  return { stdin, frames };
}
