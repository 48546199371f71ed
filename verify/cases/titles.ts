// Names each case by why its input was chosen and by what it gives.
import { sourceOf } from '../data.js';
import type { Found } from './inputs.js';
import type { Expected } from './suite.js';

const MAX_RESULT_LENGTH = 60;

function outcomeOf(expected: Expected): string {
  if (expected.kind === 'fault') return `raises ${expected.code}`;
  if (expected.kind === 'status') return `exits with ${expected.status}`;
  const { value } = expected;
  if (value.kind === 'struct') return `gives a ${value.symbol.split('#')[0]}`;
  const text = (value.kind === 'string' ? value.value.trim().split('\n')[0] : sourceOf(value))
    // A runner may give a meaning to any other character, as TAP does to `#`.
    .replace(/[^\w.,:/()[\]{}-]+/g, ' ')
    .trim();
  if (text === '') return value.kind === 'string' && value.value === '' ? 'gives the empty string' : 'gives a string';
  return `gives ${text.length > MAX_RESULT_LENGTH ? `${text.slice(0, MAX_RESULT_LENGTH)}...` : text}`;
}

/** `number` counts the cases of one purpose. */
export function titleOf({ purpose, line }: Found, number: number, expected: Expected): string {
  return `${purpose} ${number}${line === undefined ? '' : ` in line ${line}`} ${outcomeOf(expected)}`;
}
