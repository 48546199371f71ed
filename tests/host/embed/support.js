import { expect } from 'vitest';
import { compile } from '../../../dist/index.js';

/** The program of a source that must compile. */
export function programOf(source, options) {
  const result = compile(source, options);
  expect(result.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  return result.program;
}

export function valued(value) {
  return expect.objectContaining({ kind: 'value', value });
}

/** Matches a result whose fault has that code, and a message that holds `text`. */
export function faulted(code, text = '') {
  const fault = expect.objectContaining({ code, message: expect.stringContaining(text) });
  return expect.objectContaining({ kind: 'fault', fault });
}
