// How Node will read a `.js` file: as the nearest package.json says.
import { dirname, join, resolve } from 'node:path';
import { UsageError } from '../../host/errors.js';
import type { ModuleFormat } from '../js/translate.js';
import { existingText } from './generated-files.js';

function typeIn(manifest: string, path: string): unknown {
  try {
    return (JSON.parse(manifest.replace(/^\ufeff/, '')) as { type?: unknown }).type;
  } catch {
    throw new UsageError(`${path} is not a JSON object, so Node could not load the output; correct it`);
  }
}

export function moduleFormatAt(file: string): ModuleFormat {
  const folder = dirname(resolve(file));
  const path = join(folder, 'package.json');
  const manifest = existingText(path);
  if (manifest !== undefined) return typeIn(manifest, path) === 'module' ? 'module' : 'commonjs';
  return dirname(folder) === folder ? 'commonjs' : moduleFormatAt(folder);
}
