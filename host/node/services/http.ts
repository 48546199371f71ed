// The services of MC_85 and MC_86. Redirects are followed here and not by `fetch`, since each needs its own grant.
import { type IncomingMessage, request as plainRequest } from 'node:http';
import { request as secureRequest } from 'node:https';
import { pipeline, type Transform } from 'node:stream';
import { createBrotliDecompress, createUnzip, type Zlib } from 'node:zlib';
import { Fault } from '../../../vm/fault.js';
import { MAX_OPEN_FILES, MAX_STRING_LENGTH } from '../../../vm/limits.js';
import type { ServiceContext, ServiceProvider } from '../../embed/services.js';
import { netGate } from '../permissions.js';
import { codeOf } from '../system-error.js';
import { attempting, closing, limiter } from './support.js';

const MAX_REDIRECTS = 10;
/** Of a request's URL and headers together. They are copied outside the run's limits. */
const MAX_HEAD_LENGTH = 65_536;
const REDIRECTS = [301, 302, 303, 307, 308];
/** These would let one request pass for two, or reach another site at the same address. */
const OWN_HEADERS = ['host', 'connection', 'content-length', 'transfer-encoding', 'upgrade'];
/** Any other header may hold a credential, so only these follow a redirect to another origin. */
const HARMLESS_HEADERS = ['accept', 'accept-encoding', 'accept-language', 'content-type', 'user-agent'];
const UNPACKERS = new Map<string, () => Transform & Zlib>([
  ['gzip', createUnzip],
  ['x-gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);

type Header = readonly [name: string, value: string];

interface Request {
  readonly url: URL;
  readonly headers: readonly Header[];
  /** Undefined for GET. */
  readonly body: string | undefined;
}

interface Response {
  readonly status: number;
  readonly headers: Map<string, string>;
  readonly body: string;
}

function urlOf(text: string, base?: URL): URL {
  const url = URL.canParse(text, base?.href) ? new URL(text, base) : undefined;
  if (url?.protocol === 'http:' || url?.protocol === 'https:') return url;
  throw new Fault(
    'F_IO',
    `${base ? 'the redirect to ' : ''}${JSON.stringify(text.slice(0, 200))} is not an http or https URL`,
  );
}

function headersOf(given: readonly unknown[][]): Header[] {
  return given.map(([name, value]) => {
    const refusal = (reason: string): Fault =>
      new Fault('F_IO', `the header ${JSON.stringify(String(name))} ${reason}`);
    if (typeof name !== 'string' || !/^[\w!#$%&'*+.^`|~-]+$/.test(name)) throw refusal('has no valid name');
    if (typeof value !== 'string') throw refusal('must be a string');
    if (/[^\t -~]/.test(value)) throw refusal('holds a line break, or another character that is not printable ASCII');
    if (OWN_HEADERS.includes(name.toLowerCase())) throw refusal('is set by brikc alone');
    return [name.toLowerCase(), value];
  });
}

function requestOf(address: string, headers: object, body: string | undefined): Request {
  const given: unknown[][] = headers instanceof Map ? [...headers] : Object.entries(headers);
  const texts = [address, ...given.flat()].filter((part) => typeof part === 'string');
  if (texts.reduce((sum, text) => sum + text.length, 0) > MAX_HEAD_LENGTH)
    throw new Fault('F_IO', `the URL and the headers are longer than ${MAX_HEAD_LENGTH} characters`);
  return { url: urlOf(address), headers: headersOf(given), body };
}

function redirected({ url, headers, body }: Request, status: number, location: string): Request {
  const next = urlOf(location, url);
  const keepsBody = status >= 307;
  const follows = ([name]: Header): boolean =>
    (next.origin === url.origin || HARMLESS_HEADERS.includes(name)) && (keepsBody || !name.startsWith('content-'));
  return { url: next, headers: headers.filter(follows), body: keepsBody ? body : undefined };
}

async function* unpacked(message: IncomingMessage): AsyncIterable<Buffer> {
  const encoding = message.headers['content-encoding']?.toLowerCase() || 'identity';
  if (encoding === 'identity') return yield* message;
  const unpacker = UNPACKERS.get(encoding)?.();
  if (unpacker === undefined) throw new Error(`the body has the unknown encoding "${encoding}"`);
  try {
    // A failure reaches whoever reads the last stream.
    yield* pipeline(message, unpacker, () => {});
  } catch (error) {
    // Servers name an encoding for an empty body too.
    if (codeOf(error) !== 'Z_BUF_ERROR' || unpacker.bytesWritten > 0) throw error;
  }
}

function decoded(bytes: Uint8Array, { statusCode, headers }: IncomingMessage): string {
  const [, charset = 'UTF-8'] = /;\s*charset="?([\w-]+)/i.exec(headers['content-type'] ?? '') ?? [];
  try {
    return new TextDecoder(charset, { fatal: true }).decode(bytes);
  } catch {
    throw new Error(`the status is ${statusCode}, but the body is not ${charset} text`);
  }
}

export const services: ServiceProvider = (permissions, { spell }) => {
  const admit = netGate(permissions, spell);
  const requesting = limiter(MAX_OPEN_FILES);
  /** Of all the bodies that are coming in. */
  let heldBytes = 0;

  async function bodyOf(message: IncomingMessage, url: URL, { maxBytes }: ServiceContext): Promise<string> {
    const most = Math.min(maxBytes, MAX_STRING_LENGTH);
    const pieces: Buffer[] = [];
    let length = 0;
    try {
      for await (const piece of unpacked(message)) {
        length += piece.length;
        if ((heldBytes += piece.length) > most)
          throw new Fault(
            'F_LIMIT',
            `the body from ${url.host} does not fit in the ${most} bytes that responses may take`,
          );
        pieces.push(piece);
      }
      return decoded(Buffer.concat(pieces), message);
    } finally {
      heldBytes -= length;
    }
  }

  /** Gives the response, or the request that it redirects to. */
  function exchange(context: ServiceContext, request: Request): Promise<Response | Request> {
    const { url, headers, body } = request;
    const isSecure = url.protocol === 'https:';
    context.signal.throwIfAborted();
    admit(url.hostname, Number(url.port || (isSecure ? 443 : 80)));
    const outgoing = (isSecure ? secureRequest : plainRequest)(url, {
      method: body === undefined ? 'GET' : 'POST',
      headers: { 'user-agent': 'brikc', 'accept-encoding': 'gzip, br', ...Object.fromEntries(headers) },
      agent: false,
      rejectUnauthorized: true,
    });
    const answered = new Promise<IncomingMessage>((resolve, reject) => {
      outgoing.on('response', resolve).on('error', reject);
      outgoing.on('close', () => reject(new Error('the connection was closed without a response'))).end(body);
    });
    return closing(
      context,
      () => outgoing.destroy(),
      async () => {
        const message = await answered;
        const {
          statusCode: status = 0,
          headers: { location },
        } = message;
        if (REDIRECTS.includes(status) && location !== undefined) return redirected(request, status, location);
        const received = Object.entries(message.headersDistinct).map(
          ([name, values = []]) => [name, values.join(', ')] as const,
        );
        return { status, headers: new Map(received), body: await bodyOf(message, url, context) };
      },
    );
  }

  async function fetched(context: ServiceContext, address: string, headers: object, body?: string): Promise<Response> {
    let request = requestOf(address, headers, body);
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const current = request;
      // The rest of a URL may hold secrets.
      const next = await attempting(`fetch ${current.url.origin}${current.url.pathname}`, () =>
        exchange(context, current),
      );
      if ('status' in next) return next;
      request = next;
    }
    throw new Fault('F_IO', `cannot fetch from ${request.url.host}: there are more than ${MAX_REDIRECTS} redirects`);
  }

  return {
    'MC_85.HTTP_GET': (context, url: string, headers: object) =>
      requesting(context, () => fetched(context, url, headers)),
    'MC_86.HTTP_POST': (context, url: string, body: string, headers: object) =>
      requesting(context, () => fetched(context, url, headers, body)),
  };
};
