// Reads the `mcpServers` JSON that MCP clients share. Keys that only some other client knows are ignored.
import { readFileSync, realpathSync } from 'node:fs';
import { UsageError } from '../../host/errors.js';
import { reasonOf } from '../../host/node/system-error.js';
import { isObject } from './schema.js';

type Texts = Record<string, string>;

export type ServerConfig = { name: string } & (
  { command: string; args: string[]; env: Texts; cwd: string | undefined } | { url: URL; headers: Texts }
);

/** Tells a server which file started it. A file that lists brikc with that same file would start servers for ever. */
const STARTED_BY = 'BRIKC_TOOLS_CONFIG';

function serverIn(entry: unknown, name: string, path: string): ServerConfig {
  const wrong = (problem: string): never => {
    throw new UsageError(`${path}: the server ${JSON.stringify(name)} ${problem}`);
  };
  const text = (value: unknown, key: string): string =>
    typeof value !== 'string'
      ? wrong(`needs a string in "${key}"`)
      : value.replace(/\$\{(\w+)(?::-([^}]*))?\}/g, (_, variable: string, fallback: string | undefined) => {
          const set = Object.hasOwn(process.env, variable) ? process.env[variable] : undefined;
          return (set || fallback) ?? set ?? wrong(`uses the variable ${variable}, which is not set`);
        });
  const texts = (value: unknown, key: string): Texts =>
    isObject(value)
      ? Object.fromEntries(Object.entries(value).map(([each, given]) => [each, text(given, `${key}.${each}`)]))
      : wrong(`needs an object in "${key}"`);

  if (!isObject(entry)) return wrong('must be an object');
  const { type, command, args = [], env = {}, cwd, url, headers = {} } = entry;
  if (type === 'sse') return wrong('has the type "sse", which is not supported; use Streamable HTTP or a command');
  if ((command === undefined) === (url === undefined)) return wrong('needs either "command" or "url"');
  if (url !== undefined) {
    const address = text(url, 'url');
    if (!/^https?:/i.test(address) || !URL.canParse(address)) return wrong('needs an http or https address in "url"');
    return { name, url: new URL(address), headers: texts(headers, 'headers') };
  }
  return {
    name,
    command: text(command, 'command'),
    args: Array.isArray(args) ? args.map((arg) => text(arg, 'args')) : wrong('needs an array in "args"'),
    env: { ...texts(env, 'env'), [STARTED_BY]: realpathSync(path) },
    cwd: cwd === undefined ? undefined : text(cwd, 'cwd'),
  };
}

function readJson(path: string): unknown {
  try {
    return JSON.parse(readFileSync(path, 'utf8').replace(/^\uFEFF/, ''));
  } catch (error) {
    if (error instanceof SyntaxError) throw new UsageError(`${path} is not JSON: ${error.message}`);
    throw new UsageError(`cannot read ${path}: ${reasonOf(error)}`);
  }
}

export function readConfig(path: string): ServerConfig[] {
  const json = readJson(path);
  if (process.env[STARTED_BY] === realpathSync(path))
    throw new UsageError(
      `${path} lists brikc with --tools on that same file; give the tool servers a file of their own`,
    );
  if (!isObject(json) || !isObject(json.mcpServers))
    throw new UsageError(`${path} must have the form {"mcpServers": {"NAME": {"command": "…", "args": ["…"]}}}`);
  return Object.entries(json.mcpServers)
    .filter(([, entry]) => !isObject(entry) || entry.disabled !== true)
    .map(([name, entry]) => serverIn(entry, name, path));
}
