// Shows an image in a terminal: each half-block character is two pixels, one above the other.
import type { Image } from '../embed/api.js';

/** An image that is wider than `columns` is shrunk by averaging squares of pixels. */
export function terminalImage({ width, height, data }: Image, columns: number): string {
  const scale = Math.ceil(width / columns);

  function colourAt(left: number, top: number): string {
    const sums = [0, 0, 0];
    const [right, bottom] = [Math.min(left + scale, width), Math.min(top + scale, height)];
    for (let y = top; y < bottom; y++)
      for (let x = left; x < right; x++)
        for (let part = 0; part < 3; part++) sums[part] += data[(y * width + x) * 4 + part];
    return sums.map((sum) => Math.round(sum / ((right - left) * (bottom - top)))).join(';');
  }

  let text = '';
  for (let y = 0; y < height; y += 2 * scale) {
    for (let x = 0, last = ''; x < width; x += scale) {
      const style = `\x1b[38;2;${colourAt(x, y)}${y + scale < height ? `;48;2;${colourAt(x, y + scale)}` : ''}m`;
      text += `${style === last ? '' : style}\u2580`;
      last = style;
    }
    text += '\x1b[0m\n';
  }
  return text;
}
