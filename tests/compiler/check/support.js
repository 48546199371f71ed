import { analyze } from '../../../dist/compiler/compile.js';

/** Analyses a text as `main.pcd`; `files` are what it can import. */
export function analyzed(content, { files = {}, ...options } = {}) {
  const read = (path) => (path in files ? { content: files[path] } : { problem: 'there is no such file' });
  return analyze({ path: 'main.pcd', content }, { read, ...options });
}

const LIBRARY = ['array', 'fmt', 'io', 'json', 'math', 'path', 'string'].map((name) => `import "stdlib/${name}.pcd";`);

/** A file with the whole library, the given items, and a circuit with an i64 `_n` and an unknown `_x`. */
export function circuit(statements, items = '') {
  return `${LIBRARY.join(' ')}\n${items}\nPC main(_n: i64, _x) { ${statements} }`;
}

/** Each diagnostic as its code and the text that it marks. */
export function marks(content, options) {
  return analyzed(content, options).diagnostics.map(({ code, source, span }) => `${code} ${source.textOf(span)}`);
}

export function errors(content, options) {
  return marks(content, options).filter((mark) => mark.startsWith('E_'));
}

/** The text of each type guard. */
export function guards(content) {
  const { checked, diagnostics } = analyzed(content);
  const error = diagnostics.find(({ severity }) => severity === 'error');
  if (error) throw new Error(`${error.code}: ${error.message}`);
  return checked.inference.guards().map(({ source, span }) => source.textOf(span));
}
