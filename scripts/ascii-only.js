const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** esbuild leaves regular expressions as they are, and one wide character would double a bundle's text in memory. */
export function asciiOnly(code) {
  return code.replace(/[\u0080-\uffff]/g, escaped);
}
