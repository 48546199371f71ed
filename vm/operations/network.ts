// MC_80 to MC_87.
import { adapt } from '../adapt.js';
import type { Program } from '../bir/program.js';
import { descriptors } from '../io/descriptors.js';
import { currentRun } from '../meter.js';
import { Dict, dictOf, lookUp } from '../values/dict.js';
import { Kind } from '../values/kinds.js';
import { record, shapeOf, slot, type Rec } from '../values/record.js';
import { isStr } from '../values/text.js';
import type { Int, Str, Value } from '../values/value.js';
import { defineServices, sent, wrongAnswer } from './service.js';

const RESPONSE_FIELDS = ['status', 'headers', 'body'];

function connection(fd: Int): number {
  return descriptors().serviceHandleOf(fd, 'an open connection');
}

function partOf(answer: Value, name: string): Value | undefined {
  if (answer instanceof Dict) return lookUp(answer, name);
  const index = shapeOf(answer)?.fieldNames.indexOf(name) ?? -1;
  return index < 0 ? undefined : slot(answer as Rec, index);
}

/** Whether the HTTP monomers give their answer as a struct that is declared so. */
export function isResponse(name: string, fields: readonly string[]): boolean {
  return (
    name === 'Response' &&
    fields.length === RESPONSE_FIELDS.length &&
    fields.every((field) => RESPONSE_FIELDS.includes(field))
  );
}

/** The engines and the verifier know only the structs that a program declares, so without one this gives a map. */
function response(answer: Value, program: Program): Value {
  const [status, headers = dictOf([], []), body] = RESPONSE_FIELDS.map((name) => partOf(answer, name));
  if (typeof status !== 'number' || !(headers instanceof Dict) || !isStr(body))
    throw wrongAnswer('a Response with a status, headers and a body');
  const parts = [status, headers, body];
  const shape = [...program.shapes.values()].find(
    ({ kind, name, fieldNames }) => kind === Kind.struct && isResponse(name, fieldNames),
  );
  if (shape === undefined) return dictOf([...RESPONSE_FIELDS], parts);
  const { invoke } = currentRun();
  const fields = shape.fieldNames.map((name, index) =>
    adapt(parts[RESPONSE_FIELDS.indexOf(name)], shape.fieldTypes[index], `the response's ${name}`, program, invoke),
  );
  const made = record(shape, fields);
  if (shape.validator !== null) invoke(shape.validator, [made]);
  return made;
}

export const NETWORK_MONOMERS = defineServices(
  ['net'],
  [
    {
      usage: 'MC_80.TCP_CONN(host, port)',
      types: 'string, i64 -> i64',
      doc: 'Opens a TCP connection, and gives its descriptor. `MC_35.CLOSE` or the end of the run closes it.',
      run: (ask, host: Str, port: Int) => ask([host, port], (handle) => descriptors().adopt(handle)),
    },
    {
      usage: 'MC_81.TCP_SEND(h, text)',
      types: 'i64, string -> i64',
      doc: 'Sends text as UTF-8; gives the bytes sent.',
      run: (ask, fd: Int, text: Str) => ask([connection(fd), sent(text)]),
    },
    {
      usage: 'MC_82.TCP_RECV(h, n)',
      types: 'i64, i64 -> string',
      doc: 'Waits for text, and gives from 1 to `n` characters of it; `""` at the end of the stream.',
      run: (ask, fd: Int, count: Int) => ask([connection(fd), count]),
    },
    {
      usage: 'MC_83.UDP_SEND(host, port, text)',
      types: 'string, i64, string -> i64',
      doc: 'Sends one datagram; gives the bytes sent.',
      run: (ask, host: Str, port: Int, text: Str) => ask([host, port, sent(text)]),
    },
    { usage: 'MC_84.DNS(name)', types: 'string -> string', doc: 'The first address of a name, IPv4 before IPv6.' },
    {
      usage: 'MC_85.HTTP_GET(url, headers)',
      types: 'string -> struct|map; string, map -> struct|map',
      doc: 'The `status`, `headers` (by lower-case name) and `body` of a response, whatever its status: a `Response` if the program uses that struct, as from `stdlib/http.pcd`, and else a map. It follows up to 10 redirects. `F_IO` if the body is not text. `headers` may be left out.',
      run: (ask, url: Str, headers: Dict = dictOf([], [])) => ask([url, headers], response),
    },
    {
      usage: 'MC_86.HTTP_POST(url, body, headers)',
      types: 'string, string -> struct|map; string, string, map -> struct|map',
      doc: 'As `MC_85.HTTP_GET`, sending `body`.',
      run: (ask, url: Str, body: Str, headers: Dict = dictOf([], [])) => ask([url, sent(body), headers], response),
    },
    {
      usage: 'MC_87.TLS(h)',
      types: 'i64 -> i64',
      doc: "Starts TLS on a connection, and checks the certificate against the host's name; gives `h`.",
      run: (ask, fd: Int) => ask([connection(fd)], () => fd),
    },
  ],
);
