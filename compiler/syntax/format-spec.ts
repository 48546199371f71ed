// Judges the format specification of an f-string. `format_value` in stdlib/fmt.pcd applies it.
const SPEC = /^(?:.?([<>=^]))?([-+ ]?)(z?)(#?)0?\d{0,9}([,_]?)(\.\d{1,9})?([bcdeEfFgGnosxX%]?)$/u;

export const SPEC_HELP =
  'write `[[fill]align][sign][#][0][width][,][.precision][type]`, as in `{x:.2}`, `{n:02}`, `{s:>8}` or `{n:x}`';

/** Whether there is any value that it suits. */
export function isFormatSpec(spec: string): boolean {
  const parts = SPEC.exec(spec);
  if (!parts) return false;
  const [, align, sign, zero, alternate, grouping, precision, type] = parts;
  if (type === 's') return align !== '=' && sign + zero + alternate + grouping === '';
  if (type === 'n') return grouping === '';
  if (!/[bcdoxX]/.test(type)) return true;
  if (precision || zero) return false;
  return type === 'c' ? sign + alternate + grouping === '' : type === 'd' || grouping !== ',';
}
