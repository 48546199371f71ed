// The embedding API's platform on Node, Bun and Deno. Users bundle it, so it imports the package that the commands load
// only on demand.
import * as re2 from 're2js';
import type { Platform } from '../embed/platform.js';
import { watchedSearch } from './algorithms.js';
import { PLATFORM as COMMANDS } from './platform.js';

export const PLATFORM: Platform = {
  ...COMMANDS,
  algorithms: { ...COMMANDS.algorithms, search: watchedSearch(() => re2) },
};
