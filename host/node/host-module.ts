// `brikc run --host FILE`: host functions from the exports of a JavaScript module.
import { statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type { HostFunctions } from '../embed/api.js';
import { messageOf } from '../embed/exchange.js';
import { UsageError } from '../errors.js';
import { importLater } from './load-later.js';
import { reasonOf } from './system-error.js';

/** The properties of a default export count too, since that is all that a CommonJS module may seem to have. */
export async function loadHostModule(path: string): Promise<HostFunctions> {
  try {
    statSync(path);
  } catch (error) {
    throw new UsageError(`cannot read ${path}: ${reasonOf(error)}`);
  }
  try {
    const module = await importLater<{ default?: object }>(pathToFileURL(path).href);
    return { ...module.default, ...module } as HostFunctions;
  } catch (error) {
    throw new UsageError(`cannot load the host functions of ${path}: ${messageOf(error)}`);
  }
}
