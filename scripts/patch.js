// Changes the text of modules as esbuild bundles them. A patch that silently stopped matching would leave a bundle
// that is slower, larger or wrong, so the build fails instead.
import { readFileSync } from 'node:fs';

/**
 * An esbuild plugin. In each module whose path matches `files`, it makes every edit `[from, to]` as `replaceAll` does;
 * `to` may instead be a function that makes the replacement from the path. Each edit must match somewhere in the bundle.
 */
export function patch(name, files, edits) {
  return {
    name,
    setup(bundler) {
      const unmatched = new Set(edits);
      bundler.onLoad({ filter: files }, ({ path }) => {
        let contents = readFileSync(path, 'utf8');
        for (const edit of edits) {
          const [from, to] = edit;
          const edited = contents.replaceAll(from, typeof to === 'function' ? to(path) : to);
          if (edited !== contents) unmatched.delete(edit);
          contents = edited;
        }
        return { contents };
      });
      bundler.onEnd(() => ({
        errors: [...unmatched].map(([from]) => ({
          text: `The patch "${name}" no longer matches: no bundled file like ${files} holds ${from}. Update it in scripts/.`,
        })),
      }));
    },
  };
}
