// The flags of the commands that serve HTTP.
import { type Command, InvalidArgumentError } from 'commander';
import { UsageError } from '../host/errors.js';
import type { Access } from '../host/node/http-access.js';

export interface HttpOptions {
  readonly http?: number;
  readonly host?: string;
  readonly allowHost?: string[];
}

export function port(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('A port is a number up to 65535, or 0 for any free one.');
}

export function addHttpOptions(command: Command, description: string): Command {
  return command
    .option('--http <port>', description, port)
    .option('--host <address>', 'listen on this address (default: 127.0.0.1)')
    .option('--allow-host <name>', 'a further name that Host and Origin may have', (name, earlier: string[] = []) => [
      ...earlier,
      name,
    ]);
}

export function accessOf({ http, host, allowHost }: HttpOptions, tokenVariable: string): Access {
  if (http === undefined && (host ?? allowHost) !== undefined)
    throw new UsageError('--host and --allow-host need --http');
  return { host: host ?? '127.0.0.1', names: allowHost ?? [], token: process.env[tokenVariable], tokenVariable };
}
