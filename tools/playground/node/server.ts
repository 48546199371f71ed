// `brikc playground`: the page's files from memory, and `POST /prove`, which is all that runs on the server.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { extname } from 'node:path';
import { listen, readBody } from '../../../host/node/http-server.js';
import { type JobError, Pool } from '../../../host/pool/pool.js';
import type { Proofs } from '../protocol.js';
import { MAX_SKETCH_BYTES, sketchOf } from '../sketch.js';
import { siteFiles } from './site.js';

const PROOF_MILLISECONDS = 60_000;
const PROVERS = { script: new URL('./prover.js', import.meta.url), size: 2, queue: 4, heapMegabytes: 1024 };
const LOOPBACK = { host: '127.0.0.1', names: [], token: undefined, tokenVariable: '' };

const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain',
};

/** The page has its policy in its own text, which cannot cover framing or a worker. The JIT needs `unsafe-eval`. */
function policyOf(name: string): string {
  return name === 'worker.js' ? "default-src 'none'; script-src 'unsafe-eval'" : "frame-ancestors 'none'";
}

function send(response: ServerResponse, status: number, name: string, content: Buffer | string): void {
  const headers = {
    'content-type': `${TYPES[extname(name)]}; charset=utf-8`,
    'content-length': Buffer.byteLength(content),
    'content-security-policy': policyOf(name),
    'x-content-type-options': 'nosniff',
    'cache-control': 'no-cache',
  };
  response.writeHead(status, headers).end(content);
}

function answer(response: ServerResponse, status: number, proofs: Proofs): void {
  send(response, status, 'answer.json', JSON.stringify(proofs));
}

function sourceIn(pieces: Buffer[]): string | undefined {
  try {
    return sketchOf(JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(Buffer.concat(pieces))))?.source;
  } catch {
    return undefined;
  }
}

function prove(pool: Pool<string>, request: IncomingMessage, response: ServerResponse): void {
  // A page on another port passes the gate, but a browser lets it send this type only with a consent that we never give.
  if (!/^application\/json\s*(;|$)/i.test(request.headers['content-type'] ?? ''))
    return answer(response, 415, { problem: 'Send application/json.' });
  readBody(request, MAX_SKETCH_BYTES, (pieces) => {
    if (!pieces)
      return answer(response, 413, { problem: `The program is larger than ${MAX_SKETCH_BYTES / 2 ** 20} MiB.` });
    const source = sourceIn(pieces);
    if (source === undefined) return answer(response, 400, { problem: 'Send {"source": "…"} in UTF-8.' });
    const left = new AbortController();
    response.on('close', () => left.abort());
    pool.run(source, PROOF_MILLISECONDS, left.signal).then(
      (proofs) => answer(response, 200, proofs as Proofs),
      ({ reason, message }: JobError) =>
        answer(response, reason === 'busy' ? 503 : 422, { problem: `No proof: ${message}.` }),
    );
  });
}

/** The result stops it. */
export async function servePlayground(port: number): Promise<() => void> {
  const files = siteFiles({ proves: true });
  const pool = new Pool<string>(PROVERS);
  const stop = await listen({ name: 'brikc playground', path: '/', port, access: LOOPBACK }, (request, response) => {
    const name = (request.url ?? '').split('?')[0].slice(1) || 'index.html';
    const file = files.get(name);
    if (!file && name !== 'prove')
      return answer(response, 404, { problem: 'There is no such file. The playground is at /.' });
    const methods = file ? ['GET', 'HEAD'] : ['POST'];
    if (!methods.includes(request.method ?? ''))
      return answer(response.setHeader('allow', methods.join(', ')), 405, { problem: `/${name} takes ${methods[0]}.` });
    return file ? send(response, 200, name, file) : prove(pool, request, response);
  });
  return () => {
    stop();
    pool.close();
  };
}
