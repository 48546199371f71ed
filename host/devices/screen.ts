// The services of MC_88 to MC_95.
import { Fault } from '../../vm/fault.js';
import { checkFits } from '../../vm/meter.js';
import type { Int } from '../../vm/values/value.js';
import { immediate, inRange, type Services, type ServiceSetting } from '../embed/services.js';
import { FrameBuffer } from './frame-buffer.js';

const MAX_SIDE = 8192;
/** The frame, and the copy that is shown. */
const BYTES_PER_PIXEL = 8;

function colourOf(value: unknown): number {
  return inRange(value, 0, 0xffffff, 'a colour');
}

export function screenServices({ showFrame }: Pick<ServiceSetting, 'showFrame'>): Services {
  let open: FrameBuffer | undefined;

  function drawing<Args extends unknown[]>(draw: (frame: FrameBuffer, ...args: Args) => string | void) {
    return (_context: unknown, ...args: Args): string | number => {
      if (open === undefined) throw new Fault('F_IO', 'there is no frame: call MC_88.FB_INIT first');
      return draw(open, ...args) ?? 0;
    };
  }

  return immediate({
    'MC_88.FB_INIT'(_context, w: Int, h: Int) {
      const [width, height] = [inRange(w, 1, MAX_SIDE, "a frame's width"), inRange(h, 1, MAX_SIDE, "a frame's height")];
      checkFits(width * height * BYTES_PER_PIXEL);
      open = new FrameBuffer(width, height);
      return 0;
    },
    'MC_89.FB_PIXEL': drawing((frame, x: Int, y: Int, rgb: Int) => frame.pixel(Number(x), Number(y), colourOf(rgb))),
    'MC_90.FB_LINE': drawing((frame, x0: Int, y0: Int, x1: Int, y1: Int, rgb: Int) =>
      frame.line(BigInt(x0), BigInt(y0), BigInt(x1), BigInt(y1), colourOf(rgb)),
    ),
    'MC_91.FB_RECT': drawing((frame, x: Int, y: Int, w: Int, h: Int, rgb: Int) => {
      if (w < 0 || h < 0) throw new Fault('F_IO', `a rectangle cannot be ${w} by ${h} pixels`);
      frame.rectangle(x, y, w, h, colourOf(rgb));
    }),
    'MC_92.FB_BLIT': drawing((frame, rows: unknown[], x: Int, y: Int) => {
      if (!rows.every(Array.isArray)) throw new Fault('F_IO', 'MC_92.FB_BLIT needs an array of arrays of colours');
      rows
        .map((row) => row.map(colourOf))
        .forEach((row, down) => row.forEach((rgb, right) => frame.pixel(Number(x) + right, Number(y) + down, rgb)));
    }),
    'MC_93.FB_FLIP': drawing((frame) => showFrame?.(frame.image())),
    'MC_94.FB_TEXT': drawing((frame, x: Int, y: Int, text: string) => frame.text(Number(x), Number(y), text)),
    'MC_95.FB_CLOSE': drawing(() => void (open = undefined)),
  });
}
