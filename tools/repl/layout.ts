// Shows a value within the terminal's width. What fits stays on one line; a collection that does not gets a line for
// each item, except that short items without parts, such as numbers, fill their lines.
import stringWidth from 'string-width';
import { printable } from '../../compiler/diagnostics/render.js';
import { lengthOf } from '../../vm/operations/access.js';
import { Dict } from '../../vm/values/dict.js';
import { List } from '../../vm/values/list.js';
import { type Rec, shapeOf } from '../../vm/values/record.js';
import { levelOf } from '../../vm/values/show.js';
import type { Value } from '../../vm/values/value.js';
import { shorten } from '../testing/difference.js';
import { MAX_VALUE_TEXT, showValue } from './show-value.js';

const INDENT = '    ';

function partsOf(value: Value): ReturnType<typeof levelOf> | undefined {
  if (!(value instanceof List || value instanceof Dict || shapeOf(value))) return undefined;
  const level = levelOf(value as List | Dict | Rec);
  return level.items.length > 0 ? level : undefined;
}

class Layout {
  readonly lines: string[] = [];
  /** How many more characters are shown, indentation apart. */
  private room = MAX_VALUE_TEXT;

  constructor(private readonly columns: number) {}

  add(value: Value, indent: string, label: string, ending: string): void {
    const flat = label + printable(showValue(value));
    const parts = partsOf(value);
    // So deep in, more indentation would leave no room for the items.
    if (!parts || this.fits(indent + flat + ending) || indent.length > this.columns / 2)
      return this.write(indent, flat + ending);
    this.write(indent, label + parts.opening.trimEnd());
    const inner = indent + INDENT;
    const { items } = parts;
    const fills = value instanceof List && items.slice(0, MAX_VALUE_TEXT).every((item) => !partsOf(item));
    let shown = 0;
    for (; shown < items.length && this.room > 0; shown++) {
      if (fills && shown > 0 && this.append(` ${printable(showValue(items[shown]))},`)) continue;
      const name = parts.label ? `${printable(shorten(parts.label(shown), MAX_VALUE_TEXT))}: ` : '';
      this.add(items[shown], inner, name, ',');
    }
    const hasLength = value instanceof List || value instanceof Dict;
    if (shown < items.length) this.write(inner, hasLength ? `… (len ${lengthOf(value)})` : '…');
    this.write(indent, parts.closing.slice(-1) + ending);
  }

  private fits(line: string): boolean {
    return stringWidth(line) <= this.columns;
  }

  private write(indent: string, text: string): void {
    this.lines.push(indent + text);
    this.room -= text.length;
  }

  /** False if the last line has no room for it. */
  private append(text: string): boolean {
    const last = this.lines.length - 1;
    if (!this.fits(this.lines[last] + text)) return false;
    this.lines[last] += text;
    this.room -= text.length;
    return true;
  }
}

/** The value and its type. With `Infinity` for `columns`, it is one line. */
export function layOut(value: Value, type: string, columns: number): string {
  const layout = new Layout(columns);
  layout.add(value, '', '', printable(` : ${type}`));
  return layout.lines.join('\n');
}
