// The files of the playground: the bundles that the build left in dist/playground/, and data from the package.
import { readdirSync, readFileSync } from 'node:fs';
import { sep } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { packagePath, packageVersion } from '../../../host/node/package.js';
import { recordedHash } from '../../../host/node/recorded-hash.js';
import type { SelfHost, Site } from '../protocol.js';
import { examples } from './examples.js';

function selfHost(): SelfHost {
  const paths = readdirSync(packagePath('selfhost'), { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.pcd'))
    .map((path) => `selfhost/${path.replaceAll(sep, '/')}`)
    .sort();
  const files = Object.fromEntries(paths.map((path) => [path, readFileSync(packagePath(path), 'utf8')]));
  return { files, recorded: recordedHash() };
}

/** By name. They all stand in one folder. */
export function siteFiles({ proves }: Pick<Site, 'proves'>): Map<string, Buffer> {
  const files = new Map<string, Buffer>();
  for (const name of readdirSync(packagePath('dist', 'playground')))
    files.set(name.replace(/\.gz$/, ''), gunzipSync(readFileSync(packagePath('dist', 'playground', name))));
  const site: Site = { version: packageVersion(), proves, examples: examples() };
  return files
    .set('site.json', Buffer.from(JSON.stringify(site)))
    .set('selfhost.json', Buffer.from(JSON.stringify(selfHost())));
}
