// `brikc guard --http`: one action in each POST to /decide.
import type { ServerResponse } from 'node:http';
import type { Access } from '../host/node/http-access.js';
import { listen, readBody } from '../host/node/http-server.js';
import { MAX_ACTION_BYTES, TOO_LONG } from '../host/policy/judge.js';
import { answerOf, block } from '../host/policy/verdict.js';
import { decodeAction } from './decode.js';
import type { LivePolicy } from './reload.js';

const METHODS = new Map([
  ['/decide', ['POST']],
  ['/health', ['GET', 'HEAD']],
]);

function send(response: ServerResponse, status: number, answer: object): void {
  const body = `${JSON.stringify(answer)}\n`;
  response
    .writeHead(status, { 'content-type': 'application/json', 'content-length': Buffer.byteLength(body) })
    .end(body);
}

/** The result stops it. */
export function guardHttp(live: LivePolicy, explain: boolean, port: number, access: Access): Promise<() => void> {
  return listen({ name: 'brikc guard', path: '/decide', port, access }, (request, response) => {
    const [path] = (request.url ?? '').split('?');
    const methods = METHODS.get(path);
    if (methods === undefined) return send(response, 404, block('the endpoints are /decide and /health'));
    if (!methods.includes(request.method ?? ''))
      return send(response.setHeader('allow', methods.join(', ')), 405, block(`${path} takes ${methods[0]}`));
    if (path === '/health')
      return send(response, 200, { status: live.isStale ? 'stale' : 'ok', policy_sha256: live.current.hash });
    readBody(request, MAX_ACTION_BYTES, (pieces) =>
      send(
        response,
        pieces ? 200 : 413,
        answerOf(live.current.judge(pieces ? decodeAction(pieces) : TOO_LONG), explain),
      ),
    );
  });
}
