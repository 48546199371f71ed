// Slow: it starts servers and processes, and waits for time limits.
import { execFileSync } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import * as http from 'node:http';
import * as https from 'node:https';
import * as net from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import { ROOT } from '../../support/cases.js';
import { scratch } from '../../support/cli.js';
import { faulted, programOf, valued } from '../embed/support.js';
import { brikcAsync, evaluate, listening, sourceOf } from './support.js';

const serve = (handler) => listening(http.createServer(handler));
const redirect = (status, location) => (_request, response) => response.writeHead(status, { location }).end();
const echo = async (request, response) => {
  const { method, headers } = request;
  response.end([method, await text(request), headers.authorization, headers['x-key'], headers.accept].join('|'));
};

describe('HTTP', () => {
  test.each(['interp', 'jit'])('gives a Response for any status, on %s', async (engine) => {
    const { url, allow } = await serve((_, response) => response.writeHead(404, { 'X-A': ['1', '2'] }).end('é😀'));
    const program = programOf(`import "stdlib/http.pcd"; fn parts(r) { (r.status + 1, r.headers["x-a"], r.body) }
      PC main(url: string) { let r: Response = MC_85.HTTP_GET(url); OUTPUT parts(r); }`);
    expect(await program.runAsync({ url }, { allow, engine })).toEqual(valued([405, '1, 2', 'é😀']));
    expect(await evaluate(`MC_85.HTTP_GET("${url}").status`, { allow, engine })).toEqual(valued('404'));
  });

  test('unpacks a body, decodes its charset, and refuses what is no text', async () => {
    const answers = {
      '/gzip': [{ 'content-encoding': 'gzip' }, gzipSync('a')],
      '/br': [{ 'content-encoding': 'br' }, brotliCompressSync('b')],
      '/empty': [{ 'content-encoding': 'gzip' }, ''],
      '/latin': [{ 'content-type': 'text/plain; charset=ISO-8859-1' }, Buffer.from([0xe9])],
      '/binary': [{}, Buffer.from([0xff])],
      '/short': [{ 'content-length': 9, connection: 'close' }, 'abc'],
    };
    const { url, allow } = await serve(({ url }, response) =>
      response.writeHead(200, answers[url][0]).end(answers[url][1]),
    );
    const body = (path) => evaluate(`MC_85.HTTP_GET("${url}${path}").body`, { allow });
    expect(await Promise.all(Object.keys(answers).map(body))).toEqual([
      ...['a', 'b', '', 'é'].map(valued),
      faulted('F_IO', 'not UTF-8 text'),
      faulted('F_IO', 'broke off'),
    ]);
  });

  test('a vast URL or header is refused before it is copied', async () => {
    const { url, allow } = await serve(echo);
    const long = 'let long = "é"; loop(17) { let long = long + long; }';
    for (const args of [`"${url}/" + long`, `"${url}", #{"a": long}`])
      expect(await evaluate(`MC_85.HTTP_GET(${args}).status`, { allow }, long)).toEqual(faulted('F_IO', 'longer than'));
  });

  test('the link checker goes by the status of what is no text', async () => {
    const { url, allow } = await serve((request, response) =>
      response.writeHead(Number(request.url.slice(1))).end(Buffer.from([0xff])),
    );
    const checker = programOf(readFileSync(join(ROOT, 'examples/link_checker.pcd')));
    const { stdout } = await checker.runAsync({}, { allow, args: [`${url}/200`, `${url}/404`] });
    expect(stdout).toMatch(/^ok .*200\nbroken .*the status is 404/);
  });

  test('a redirect needs its own grant, and credentials stay with their origin', async () => {
    const other = await serve(echo);
    const targets = {
      '/away': [307, other.url],
      '/here': [303, '/echo'],
      '/loop': [302, '/loop'],
      '/file': [302, 'file:///a'],
    };
    const first = await serve((request, response) =>
      (request.url in targets ? redirect(...targets[request.url]) : echo)(request, response),
    );
    const post = (path, allow) =>
      evaluate(
        `MC_86.HTTP_POST("${first.url}${path}", "b", #{"Authorization": "a", "X-Key": "k", "Accept": "t"}).body`,
        { allow },
      );
    expect(await post('/away', first.allow)).toEqual(faulted('F_DENIED', `127.0.0.1:${other.port}`));
    expect(other.connections).toBe(0);
    expect(await post('/away', { net: ['127.0.0.1'] })).toEqual(valued('POST|b|||t'));
    expect(await post('/here', first.allow)).toEqual(valued('GET||a|k|t'));
    expect(await post('/loop', first.allow)).toEqual(faulted('F_IO', 'more than 10 redirects'));
    expect(await post('/file', first.allow)).toEqual(faulted('F_IO', 'not an http or https URL'));
  });

  test.each([
    ['#{"a": "b\\r\\nc: d"}', 'line break'],
    ['#{"a b": "c"}', 'no valid name'],
    ['#{"a": 1}', 'must be a string'],
    ['#{"Content-Length": "1"}', 'set by brikc'],
  ])('refuses the headers %s', async (headers, reason) => {
    const server = await serve(echo);
    expect(await evaluate(`MC_85.HTTP_GET("${server.url}", ${headers})`, { allow: server.allow })).toEqual(
      faulted('F_IO', reason),
    );
    expect(server.connections).toBe(0);
  });

  test('an endless body, and one that unpacks to far more, end at the memory limit', async () => {
    const piece = Buffer.alloc(1 << 20, 'a');
    const { url, allow } = await serve((request, response) => {
      if (request.url === '/packed')
        return response
          .writeHead(200, { 'content-encoding': 'gzip' })
          .end(Buffer.concat(Array(1000).fill(gzipSync(piece))));
      response.on('drain', () => response.write(piece)).write(piece);
    });
    for (const path of ['/endless', '/packed']) {
      const limits = { memoryBytes: 16 << 20, milliseconds: 60_000 };
      expect(await evaluate(`MC_85.HTTP_GET("${url}${path}")`, { allow, limits })).toEqual(
        faulted('F_LIMIT', 'does not fit'),
      );
    }
  });

  test('the link checker has its requests under way together, and replays without the network', async () => {
    const waiting = [];
    const server = await serve(({ url }, response) => {
      if (waiting.push(() => response.writeHead(url === '/gone' ? 404 : 200).end()) === 3)
        waiting.reverse().forEach((end) => end());
    });
    const urls = ['/a', '/gone', '/b'].map((path) => server.url + path);
    const run = (...flags) => brikcAsync(['run', join(ROOT, 'examples/link_checker.pcd'), ...flags], { cwd });
    const cwd = scratch();
    const printed = {
      status: 1,
      stdout: `ok      ${urls[0]}\nbroken  ${urls[1]} (status 404)\nok      ${urls[2]}\n`,
      stderr: '',
    };
    expect(await run('--allow', `net=127.0.0.1:${server.port}`, '--record', 'r.jsonl', '--', ...urls)).toEqual(printed);
    expect(await run('--replay', 'r.jsonl')).toEqual(printed);
    expect((await run('--', ...urls)).stderr).toContain(`needs --allow net=127.0.0.1:${server.port}`);
    expect(server.connections).toBe(3);
  });
});

describe.each([
  ['HTTP', (port) => `MC_85.HTTP_GET("http://127.0.0.1:${port}/")`],
  ['TCP', (port) => `MC_82.TCP_RECV(MC_80.TCP_CONN("127.0.0.1", ${port}), 1)`],
  ['TLS', (port) => `MC_87.TLS(MC_80.TCP_CONN("127.0.0.1", ${port}))`],
])('%s', (_, call) => {
  test('to a server that never answers ends at the time limit', async () => {
    const { port, allow } = await listening(net.createServer((socket) => socket.resume()));
    expect(await evaluate(call(port), { allow, limits: { milliseconds: 300 } })).toEqual(
      faulted('F_LIMIT', 'time limit'),
    );
  });

  test('names a refused connection', async () => {
    const server = net.createServer();
    const { port, allow } = await listening(server);
    await once(server.close(), 'close');
    expect(await evaluate(call(port), { allow })).toEqual(faulted('F_IO', 'the connection was refused'));
  });

  test('does not reach a port, or a name, that is not granted', async () => {
    const [server, other] = [await serve(echo), await serve(echo)];
    for (const allow of [undefined, other.allow, { net: ['localhost'] }, { process: true }])
      expect(await evaluate(call(server.port), { allow })).toEqual(faulted('F_DENIED', '"net"'));
    expect(server.connections).toBe(0);
  });
});

test('TCP gives whole characters, and "" at the end', async () => {
  const { port, allow } = await listening(
    net.createServer((socket) =>
      socket.once('data', (bytes) =>
        socket.write(bytes.subarray(0, 2), () => setTimeout(() => socket.end(bytes.subarray(2)), 20)),
      ),
    ),
  );
  const open = `let h = MC_80.TCP_CONN("127.0.0.1", ${port}); let n = MC_81.TCP_SEND(h, "😀ab");`;
  const last = '(n, MC_82.TCP_RECV(h, 2), MC_82.TCP_RECV(h, 9), MC_82.TCP_RECV(h, 9))';
  expect(await evaluate(last, { allow }, open)).toEqual(valued('(6, "😀a", "b", "")'));
  expect(await evaluate(last, { allow }, `${open} MC_35.CLOSE(h);`)).toEqual(faulted('F_IO', 'not an open connection'));
  expect(await evaluate(last, { allow, limits: { outputBytes: 5 } }, open)).toEqual(faulted('F_LIMIT', 'output limit'));
});

test('UDP sends one datagram, and DNS needs a grant of the name', async () => {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  onTestFinished(() => socket.close());
  await once(socket, 'listening');
  const [{ port }, received] = [socket.address(), once(socket, 'message')];
  const allow = { net: [`LOCALHOST:${port}`] };
  expect(await evaluate(`MC_83.UDP_SEND("localhost", ${port}, "no")`)).toEqual(faulted('F_DENIED'));
  expect(await evaluate(`MC_83.UDP_SEND("localhost", ${port}, "é")`, { allow })).toEqual(valued('2'));
  expect(String((await received)[0])).toBe('é');
  expect(await evaluate('MC_84.DNS("localhost")', { allow })).toEqual(valued('127.0.0.1'));
  expect(await evaluate('MC_84.DNS("localhost")')).toEqual(faulted('F_DENIED'));
});

test("HTTPS and TLS check the certificate, and the host's name", async () => {
  const cwd = scratch();
  const request =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out cert.pem -subj /CN=localhost';
  execFileSync('openssl', [...request.split(' '), '-addext', 'subjectAltName=DNS:localhost'], { cwd, stdio: 'ignore' });
  const [key, cert] = ['key.pem', 'cert.pem'].map((name) => readFileSync(join(cwd, name)));
  const { port } = await listening(https.createServer({ key, cert }, (_, response) => response.end('secret')));
  const get = (host) => `MC_85.HTTP_GET("https://${host}:${port}/").body`;
  const secure = (host) => `MC_87.TLS(MC_80.TCP_CONN("${host}", ${port}))`;
  for (const call of [get, secure])
    expect(await evaluate(call('localhost'), { allow: { net: ['localhost'] } })).toEqual(
      faulted('F_IO', 'self-signed'),
    );

  const statements = `let h = ${secure('localhost')}; MC_81.TCP_SEND(h, "GET / HTTP/1.0\\r\\n\\r\\n");
    let a = try { ${get('127.0.0.1')} } catch (e) { e }; let b = try { ${secure('127.0.0.1')}; "" } catch (e) { e };`;
  const folder = scratch({ 'a.pcd': sourceOf(statements, `(${get('localhost')}, MC_82.TCP_RECV(h, 12), a, b)`) });
  const flags = ['--allow', 'net=localhost', '--allow', 'net=127.0.0.1'];
  const { stdout, stderr } = await brikcAsync(['run', 'a.pcd', ...flags], {
    cwd: folder,
    env: { NODE_EXTRA_CA_CERTS: join(cwd, 'cert.pem') },
  });
  expect(stdout + stderr).toMatch(
    /^\("secret", "HTTP\/1.1 200", "cannot fetch .*cert's list.*", "cannot start TLS .*cert's list/,
  );
});

test.each(['', '*', 'http://localhost', 'localhost:0', 'localhost:70000', 'a@localhost', '::1'])(
  '"%s" is no grant',
  async (host) => {
    await expect(evaluate('1', { allow: { net: [host] } })).rejects.toThrow('HOST:PORT');
  },
);
