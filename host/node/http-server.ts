// An HTTP server behind the gate of http-access.ts, with limits on its connections.
import { once } from 'node:events';
import { createServer, type IncomingMessage, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { UsageError } from '../errors.js';
import { type Access, gateFor, hostName } from './http-access.js';
import { codeOf } from './system-error.js';

const MAX_CONNECTIONS = 512;

/** For a request to arrive, not to be answered. */
const REQUEST_MILLISECONDS = 30_000;

export interface Service {
  /** These two are for the line that announces it. */
  readonly name: string;
  readonly path: string;
  readonly port: number;
  readonly access: Access;
}

function cannotListen(error: unknown, host: string, port: number): UsageError {
  const reasons: Partial<Record<string, string>> = {
    EADDRINUSE: 'the port is in use; choose another, or 0 for any free one',
    EACCES: 'permission denied',
    EADDRNOTAVAIL: 'that is no address of this machine',
  };
  return new UsageError(
    `cannot listen on ${hostName(host)}:${port}: ${reasons[codeOf(error) ?? ''] ?? (error as Error).message}`,
  );
}

/** `answer` gets only the requests that the gate lets through. The result stops the server. */
export async function listen({ name, path, port, access }: Service, answer: RequestListener): Promise<() => void> {
  const admits = gateFor(access);
  const server = createServer({ requestTimeout: REQUEST_MILLISECONDS }, (request, response) => {
    if (admits(request, response)) answer(request, response);
  });
  server.maxConnections = MAX_CONNECTIONS;
  await once(server.listen(port, access.host), 'listening').catch((error: unknown) => {
    throw cannotListen(error, access.host, port);
  });
  const url = `http://${hostName(access.host)}:${(server.address() as AddressInfo).port}${path}`;
  process.stderr.write(`${name} is listening on ${url}${access.token === undefined ? '' : ' and wants its token'}\n`);
  return () => {
    server.close();
    server.closeAllConnections();
  };
}

/** A body that is too long gives undefined. It is read to its end and dropped, so that its sender gets to read the answer. */
export function readBody(
  request: IncomingMessage,
  maxBytes: number,
  done: (pieces: Buffer[] | undefined) => void,
): void {
  const pieces: Buffer[] = [];
  let length = 0;
  request.on('data', (piece: Buffer) => {
    if ((length += piece.length) <= maxBytes) pieces.push(piece);
  });
  request.on('end', () => done(length > maxBytes ? undefined : pieces));
}
