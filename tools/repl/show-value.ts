import { lengthOf } from '../../vm/operations/access.js';
import { Dict } from '../../vm/values/dict.js';
import { List } from '../../vm/values/list.js';
import { showQuoted } from '../../vm/values/show.js';
import { isStr } from '../../vm/values/text.js';
import type { Value } from '../../vm/values/value.js';
import { shorten } from '../testing/difference.js';

export const MAX_VALUE_TEXT = 2000;

export function showValue(value: Value, width = MAX_VALUE_TEXT): string {
  const text = showQuoted(value, width);
  if (text.length <= width) return text;
  const hasLength = isStr(value) || value instanceof List || value instanceof Dict;
  return shorten(text, width) + (hasLength ? ` (len ${lengthOf(value)})` : '');
}
