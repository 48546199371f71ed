// Asks the server's features directly, about files in a scratch folder.
import { join } from 'node:path';
import { FEATURES } from '../../../dist/tools/lsp/features.js';
import { Workspace } from '../../../dist/tools/lsp/workspace.js';
import { scratch } from '../../support/cli.js';
import { uriOf } from './editor.js';

/** `marked` is a text, or texts by file name. The one with a `‸` is open, with the cursor there, as are those in `open`. */
export function project(marked, { root = '.', open = [] } = {}) {
  const given = Object.entries(typeof marked === 'string' ? { 'main.pcd': marked } : marked);
  const texts = Object.fromEntries(given.map(([name, text]) => [name, text.replace('‸', '')]));
  const folder = scratch(texts);
  const [name, text] = given.find(([, each]) => each.includes('‸')) ?? given[0];
  const uri = (file) => uriOf(join(folder, file));
  const document = (file) => ({ uri: uri(file), text: texts[file] });
  const workspace = new Workspace(document(name), open.map(document), [uri(root)]);
  const position = workspace.positionOf(Math.max(0, text.indexOf('‸')));
  return {
    folder,
    texts,
    uri,
    workspace,
    ask: (feature, params) => FEATURES[feature](workspace, { position, ...params }),
  };
}
