// What `--allow net=` and `allow.net` name: a host, with one port or all.

export interface NetGrant {
  readonly host: string;
  readonly port: number | undefined;
}

/** Several times what a name may have once it is in ASCII. */
const MAX_HOST_LENGTH = 1024;

export const NET_GRANT_FORM = 'HOST or HOST:PORT, as in example.com, 127.0.0.1:8080 or [::1]:8080';

/**
 * One spelling for each host, as in a URL: lower case, IPv4 in four decimal parts, IPv6 in brackets. A connection is
 * made to this spelling, so that what is judged and what is reached cannot differ. Undefined for what is no host.
 */
export function canonicalHost(text: string): string | undefined {
  if (text.length > MAX_HOST_LENGTH) return undefined;
  const host = /^[\da-f.]*:[\da-f:.]*$/i.test(text) ? `[${text}]` : text;
  if (!/^(\[[\da-f:.]+\]|[\p{L}\p{M}\p{N}_.-]+)$/iu.test(host) || !URL.canParse(`http://${host}`)) return undefined;
  return new URL(`http://${host}`).hostname;
}

export function isPort(port: unknown): port is number {
  return typeof port === 'number' && port >= 1 && port <= 65_535;
}

export function netGrantOf(text: string): NetGrant | undefined {
  const [, name = '', digits] = /^(\[.*\]|[^:]*)(?::(\d+))?$/.exec(text) ?? [];
  const [host, port] = [canonicalHost(name), digits === undefined ? undefined : Number(digits)];
  return host !== undefined && (port === undefined || isPort(port)) ? { host, port } : undefined;
}
