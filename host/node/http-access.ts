// Who may reach an HTTP server: where it listens, under which names, and with which token.
import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { isIPv4, isIPv6 } from 'node:net';
import { hostHeaderValidation, originValidation } from '../bundled/mcp-server.js';
import { UsageError } from '../errors.js';

export interface Access {
  /** The address to listen on. */
  host: string;
  /** Further names under which clients reach it. */
  names: readonly string[];
  token: string | undefined;
  /** The environment variable that the token comes from. */
  tokenVariable: string;
}

const LOOPBACK_NAMES = ['localhost', '127.0.0.1', '[::1]'];
const MIN_TOKEN_LENGTH = 16;

/** As it stands in a URL. */
export function hostName(host: string): string {
  const name = isIPv6(host) ? `[${host}]` : host;
  const isBare = /^([\w.-]+|\[[\w:.]+\])$/.test(name) && URL.canParse(`http://${name}`);
  if (!isBare) throw new UsageError(`"${host}" is no host name or address; give one without a scheme or port`);
  return new URL(`http://${name}`).hostname;
}

/** By its spelling alone: any other name could resolve to anything. */
function isLoopback(host: string): boolean {
  return host === 'localhost' || host === '::1' || (isIPv4(host) && host.startsWith('127.'));
}

function checkToken({ host, names, token, tokenVariable }: Access): void {
  if (token !== undefined && !/^[!-~]+$/.test(token)) {
    throw new UsageError(`${tokenVariable} must be printable ASCII without spaces, and not empty`);
  }
  // A further name means that something, such as a proxy, brings in clients from elsewhere.
  const exposed = [host, ...names].find((name) => !isLoopback(name));
  if (exposed !== undefined && (token ?? '').length < MIN_TOKEN_LENGTH) {
    throw new UsageError(
      `other machines may reach ${exposed}, so set ${tokenVariable} to a secret of at least ${MIN_TOKEN_LENGTH} characters`,
    );
  }
}

export function refuse(response: ServerResponse, status: number, message: string): false {
  response.writeHead(status, { 'content-type': 'application/json' });
  response.end(JSON.stringify({ jsonrpc: '2.0', id: null, error: { code: -32000, message } }));
  return false;
}

/** Throws a `UsageError` for a setting that is unsafe. The gate answers a request that it does not let through. */
export function gateFor(access: Access): (request: IncomingMessage, response: ServerResponse) => boolean {
  const allowed = [...LOOPBACK_NAMES, ...[access.host, ...access.names].map(hostName)];
  checkToken(access);
  const [hostIsKnown, originIsKnown] = [hostHeaderValidation(allowed), originValidation(allowed)];
  // Digests have one length, so comparing them tells nothing about the token.
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return (request, response) => {
    if (!hostIsKnown(request, response) || !originIsKnown(request, response)) return false;
    const given = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1] ?? '';
    if (access.token === undefined || timingSafeEqual(digest(given), digest(access.token))) return true;
    response.setHeader('www-authenticate', 'Bearer');
    return refuse(response, 401, 'send the header "Authorization: Bearer TOKEN" with the token of this server');
  };
}
