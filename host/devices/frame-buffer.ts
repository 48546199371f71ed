// Draws into an image. All is clipped before it is drawn, so the work never depends on what lies outside.
import { spend } from '../../vm/meter.js';
import type { Int } from '../../vm/values/value.js';
import type { Image } from '../embed/api.js';
import { GLYPH_WIDTH, glyphRows } from './font.js';

const [CELL_WIDTH, CELL_HEIGHT] = [6, 9];
const WHITE = 0xffffff;

function clamped(value: Int, most: number): number {
  return Math.min(Math.max(Number(value), 0), most);
}

function floorDivision(a: bigint, b: bigint): bigint {
  return a / b - (a % b < 0n ? 1n : 0n);
}

export class FrameBuffer {
  private readonly colours: Uint32Array;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    spend((width * height) >>> 6);
    this.colours = new Uint32Array(width * height);
  }

  pixel(x: number, y: number, colour: number): void {
    if (x >= 0 && x < this.width && y >= 0 && y < this.height) this.colours[y * this.width + x] = colour;
  }

  rectangle(x: Int, y: Int, width: Int, height: Int, colour: number): void {
    const [left, right] = [x, BigInt(x) + BigInt(width)].map((edge) => clamped(edge, this.width));
    const [top, bottom] = [y, BigInt(y) + BigInt(height)].map((edge) => clamped(edge, this.height));
    spend((bottom - top) * (1 + ((right - left) >>> 6)));
    for (let row = top; row < bottom; row++)
      this.colours.fill(colour, row * this.width + left, row * this.width + right);
  }

  /** One pixel for each step along the longer axis. The ends may be any i64, hence bigints. */
  line(x0: bigint, y0: bigint, x1: bigint, y1: bigint, colour: number): void {
    const isSteep = (y1 - y0) ** 2n > (x1 - x0) ** 2n;
    const ends = isSteep ? [y0, x0, y1, x1] : [x0, y0, x1, y1];
    const [from, start, to, end] = ends[0] <= ends[2] ? ends : [ends[2], ends[3], ends[0], ends[1]];
    const span = to - from || 1n;
    const [first, last] = [from, to + 1n].map((edge) => clamped(edge, isSteep ? this.height : this.width));
    spend(last - first);
    for (let along = first; along < last; along++) {
      const across = Number(start + floorDivision(2n * (BigInt(along) - from) * (end - start) + span, 2n * span));
      if (isSteep) this.pixel(across, along, colour);
      else this.pixel(along, across, colour);
    }
  }

  text(x: number, y: number, text: string): void {
    spend(text.length * 4);
    let [left, top] = [x, y];
    for (const character of text) {
      if (character === '\n') {
        [left, top] = [x, top + CELL_HEIGHT];
        continue;
      }
      glyphRows(character).forEach((bits, row) => {
        for (let column = 0; column < GLYPH_WIDTH; column++)
          if ((bits >> (GLYPH_WIDTH - 1 - column)) & 1) this.pixel(left + column, top + row, WHITE);
      });
      left += CELL_WIDTH;
    }
  }

  image(): Image {
    const { width, height, colours } = this;
    spend(colours.length >>> 4);
    const data = new Uint8ClampedArray(colours.length * 4);
    const view = new DataView(data.buffer);
    colours.forEach((colour, at) => view.setUint32(at * 4, (colour << 8) | 0xff));
    return { width, height, data };
  }
}
