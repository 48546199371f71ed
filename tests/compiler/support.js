import stringWidth from 'string-width';
import { compile } from '../../dist/compiler/compile.js';
import { renderDiagnostics } from '../../dist/compiler/diagnostics/render.js';

/** Reads imports from `files`, an object of path to content. */
export function readerOf(files) {
  return (path) => (Object.hasOwn(files, path) ? { content: files[path] } : { problem: 'no such file or folder' });
}

export function build(content, { files = {}, path = 'main.pcd', location, ...options } = {}) {
  return compile({ path, content, location }, { read: readerOf(files), ...options });
}

export function errorsOf(content, options) {
  return build(content, options).diagnostics.filter(({ severity }) => severity === 'error');
}

/** Each error as `CODE line:column`. */
export function placesOf(content, options) {
  return errorsOf(content, options).map(({ code, source, span }) => {
    const { line, column } = source.positionAt(span.start);
    return `${code} ${line}:${column}`;
  });
}

export function rendered(content, { color = false, ...options } = {}) {
  return renderDiagnostics(errorsOf(content, options), { color, width: stringWidth });
}

/** A circuit whose `statements` start on line 2, column 1. */
export function circuit(statements) {
  return `PC main {\n${statements}\nOUTPUT 0;\n}\n`;
}
