import { type Fault, faultPlace, type Frame } from './fault.js';

/** Of a longer stack, the middle is left out. */
const FRAMES_AT_EACH_END = 10;

/** An uncaught fault as standard error shows it. `pathOf` turns a path in BIR into one that the user can open. */
export function faultReport(fault: Fault, pathOf: (file: string) => string = (file) => file): string {
  const where = ({ file, line }: Frame): string => `${file.startsWith('stdlib/') ? file : pathOf(file)}:${line}`;
  const place = faultPlace(fault);
  const calls = fault.stack.map((frame) => `  in ${frame.name} at ${where(frame)}\n`);
  const hidden = calls.length - 2 * FRAMES_AT_EACH_END;
  if (hidden > 1) calls.splice(FRAMES_AT_EACH_END, hidden, `  ... ${hidden} more calls\n`);
  return `${place === undefined ? '' : `${where(place)}: `}fault ${fault.code}: ${fault.message}\n${calls.join('')}`;
}
