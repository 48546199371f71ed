// The ESLint rule that keeps imports running one way. It resolves each path, because folders of one name, such as
// `host/node` and `verify/node`, cannot be told apart by a pattern.
import { dirname, relative, resolve, sep } from 'node:path';
import { LAYERS } from './layers.js';

/** The entry of the embedding API stands on `host`. Build scripts and tests may use everything before them. */
const ORDER = [...LAYERS, 'scripts', 'tests'].flatMap((name) => (name === 'host' ? [name, 'index'] : [name]));

/** The place of a source file, or of its build in `dist/`, in `ORDER`. It is -1 for a configuration file. */
function levelOf(root, path) {
  const [first, second] = relative(root, path).split(sep);
  return ORDER.indexOf((first === 'dist' ? second : first).replace(/\.[jt]s$/, ''));
}

export const importDirection = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const own = levelOf(context.cwd, context.filename);
    const check = ({ source }) => {
      const path = source?.value ?? source?.literal?.value ?? source?.quasis?.[0].value.cooked;
      if (own < 0 || typeof path !== 'string' || !path.startsWith('.')) return;
      const imported = levelOf(context.cwd, resolve(dirname(context.filename), path));
      if (imported <= own) return;
      context.report({ node: source, message: `${ORDER[own]} may not import ${ORDER[imported]}, which builds on it.` });
    };
    const kinds = [
      'ImportDeclaration',
      'ImportExpression',
      'ExportAllDeclaration',
      'ExportNamedDeclaration',
      'TSImportType',
    ];
    return Object.fromEntries(kinds.map((kind) => [kind, check]));
  },
};
