// MC_88 to MC_95. The frame buffer is the host's (host/devices/screen.ts).
import { descriptors } from '../io/descriptors.js';
import { isStr, scan } from '../values/text.js';
import type { Value } from '../values/value.js';
import { defineServices } from './service.js';

/** A host that shows frames in the terminal answers with their text, so that it is limited and replayed as output. */
function shown(answer: Value): number {
  if (isStr(answer) && answer !== '') descriptors().output.writeText(1, scan(answer));
  return 0;
}

export const GRAPHICS_MONOMERS = defineServices(
  ['screen'],
  [
    {
      usage: 'MC_88.FB_INIT(w, h)',
      types: 'i64, i64 -> i64',
      doc: 'Starts a black frame of up to 8,192 pixels a side, with (0, 0) at the top left. What is drawn outside it is clipped. All of this family give 0.',
    },
    {
      usage: 'MC_89.FB_PIXEL(x, y, rgb)',
      types: 'i64, i64, i64 -> i64',
      doc: 'Sets a pixel to a colour, as in `0xFF8800`.',
    },
    {
      usage: 'MC_90.FB_LINE(x0, y0, x1, y1, rgb)',
      types: 'i64, i64, i64, i64, i64 -> i64',
      doc: 'Draws a line, with both its ends.',
    },
    { usage: 'MC_91.FB_RECT(x, y, w, h, rgb)', types: 'i64, i64, i64, i64, i64 -> i64', doc: 'Fills a rectangle.' },
    {
      usage: 'MC_92.FB_BLIT(rows, x, y)',
      types: 'array, i64, i64 -> i64',
      doc: 'Copies an array of rows of colours, with its top left at (`x`, `y`).',
    },
    {
      usage: 'MC_93.FB_FLIP()',
      types: '-> i64',
      doc: "Shows the frame: as a PNG with `--screen FILE`, else in the terminal if standard output is one, or to the embedder's `onFrame`.",
      run: (ask) => ask([], shown),
    },
    {
      usage: 'MC_94.FB_TEXT(x, y, text)',
      types: 'i64, i64, string -> i64',
      doc: 'Writes white text, with its top left at (`x`, `y`), in cells of 6 by 9 pixels. A character outside ASCII is a box.',
    },
    { usage: 'MC_95.FB_CLOSE()', types: '-> i64', doc: 'Drops the frame.' },
  ],
);
