// The modules that read and write data, against Node and Python.
// Slow: it tries thousands of inputs for each function.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { agree, answers, orNull, python, sample, sequenceOf, textOf } from './agree.js';

function attempt(action) {
  try {
    return action();
  } catch {
    return null;
  }
}

const joined = (arbitrary, separator, minLength, maxLength) =>
  fc.array(arbitrary, { minLength, maxLength }).map((all) => all.join(separator));

test('parse_url gives the parts that URL gives, or throws', () => {
  const host = fc.oneof(
    fc.constantFrom('a.example', 'A.Example', '10.0.0.1', '[::1]', '[0:0::A:1.2.3.4]'),
    textOf([...'aB.-_019:@[]%\\é。\t', '0x', 'xn--', '%61', '1.2.', '::'], 5),
  );
  const inputs = sample(
    sequenceOf(
      ['http://', 'http://', 'HTTPS://', 'ws://', 'ssh://', 'file://', 'http:/', 'http:///', ' http://', '//'],
      ['', '', '', 'u:p@', 'a.example@'],
      host,
      ['', '', '', ':', ':80', ':0443', ':65536'],
      ['', '/', '/', '/'],
      textOf([...'//a?#@.é"\'<`{|%:^\\ ', '..', '%2e', '%2E.', '/../'], 6),
    ),
    6000,
  );
  const parts = '{ let u = parse_url(x); [u.scheme, u.host, u.port, u.path, u.query, u.fragment] }';
  const found = answers(orNull(parts, 'invalid URL at character'), inputs);
  const accepted = inputs.filter((_, at) => found[at] !== null);
  expect(accepted.length).toBeGreaterThan(inputs.length / 10);
  agree(parts, accepted, (text) =>
    attempt(() => {
      const { protocol, hostname, port, pathname, search, hash } = new URL(text);
      const usual = { 'http:': 80, 'https:': 443, 'ws:': 80 }[protocol] ?? -1;
      return [protocol.slice(0, -1), hostname, port ? Number(port) : usual, pathname, search.slice(1), hash.slice(1)];
    }),
  );
});

test('in_cidr is that of ipaddress', () => {
  const ipv4 = joined(fc.constantFrom(...'0000000', '1', '10', '128', '255', '255', '256', '01'), '.', 4, 4);
  const group = fc.constantFrom(...'000001', 'a', 'FE80', '8000', '00001');
  const ipv6 = fc.oneof(
    joined(group, ':', 7, 8),
    sequenceOf(joined(group, ':', 0, 4), ['::'], joined(group, ':', 0, 4)),
  );
  const address = fc.oneof(ipv4, ipv6, sequenceOf(ipv6, [':', ''], ipv4), textOf([...'01:.g ', '::', '1.1.']));
  const prefix = fc.oneof(fc.nat(33), fc.nat(129)).map((length) => `/${length}`);
  const near = fc.tuple(address, fc.constantFrom('', '1'), prefix).map(([a, more, length]) => [a + more, a + length]);
  const inputs = sample(
    fc.oneof(near, fc.tuple(address, sequenceOf(address, fc.oneof(prefix, fc.constantFrom('', '/'))))),
    5000,
  );
  const right = python('import ipaddress as ip\nreturn ip.ip_address(x[0]) in ip.ip_network(x[1])', inputs);
  expect(new Set(right)).toEqual(new Set([true, false, null]));
  agree(orNull('in_cidr(x[0], x[1])', 'at character'), inputs, right);
  agree(orNull('normalize_ip(x)'), sample(ipv6, 500), (x) =>
    attempt(() => new URL(`http://[${x}]`).hostname.slice(1, -1)),
  );
});

test('times are those of Date', () => {
  const [min, max] = [Date.parse('0000-01-02T00:00:00Z'), Date.parse('9999-12-30T00:00:00Z')];
  const newYear = fc
    .tuple(fc.integer({ min: 100, max: 9999 }), fc.nat(1))
    .map(([year, back]) => Date.UTC(year, 0) - back);
  const times = sample(fc.oneof(fc.integer({ min, max }), newYear));
  agree('[format_time(x), parse_time(format_time(x)), time_fields(x).weekday % 7]', times, (x) => [
    new Date(x).toISOString(),
    x,
    new Date(x).getUTCDay(),
  ]);
  const texts = sequenceOf(
    ['0000', '1900', '2000', '2023', '2024', '9999'],
    ['-01', '-02', '-02', '-04', '-12', '-13'],
    ['-01', '-28', '-29', '-30', '-31', '-00'],
    ['T00:00:00', 't23:59:59', ' 12:30:05', 'T12:60:00', 'T23:59:60'],
    ['', '.5', '.0259'],
    ['Z', 'z', '+05:30', '-23:59', '+24:00'],
  );
  // Date moves 30 February into March.
  const exists = (date) => attempt(() => new Date(date).toISOString().startsWith(date));
  agree(orNull('parse_time(x)', 'at character'), sample(texts), (x) =>
    exists(x.slice(0, 10)) ? Date.parse(x.replace(' ', 'T')) : null,
  );
});

test.each([
  [
    'parse_time(x)',
    ['', '2024-01-01', '2024-01-01T00:00:00', '2024-01-01T24:00:00Z', '2024-01-01T00:00:00.Z', '2024-01-01T00:00:00Z '],
  ],
  ['parse_date(x)', ['2024-1-1', '2023-02-29', '2024-01-01T00:00:00Z']],
  ['parse_duration(x)', ['', '-', '5', 'h', '1.h', '1 h', '1y', '1h-1m', '0.5ms', '9999999999999999w']],
  [
    'compare_versions(x, "1.0.0")',
    ['', '1.2', '1.2.3.4', '01.2.3', '1.2.x', '1.2.3-', '1.2.3-01', '1.2.3+', '1.2.3-a_b'],
  ],
  ['parse_query(x)', ['a=%', 'a=%ff', 'a=1&%61=2']],
])('%s names the place of bad text', (call, texts) => {
  expect(answers(orNull(call, 'at character'), texts)).toEqual(texts.map(() => null));
});

test('encodings are those of Buffer', () => {
  const texts = sample(fc.string({ unit: 'binary' }), 500);
  const percent = (x) =>
    encodeURIComponent(x).replace(/[!'()*]/g, (c) => `%${c.charCodeAt(0).toString(16).toUpperCase()}`);
  agree('[to_base64(x), to_base64url(x), to_hex(x), percent_encode(x)]', texts, (x) => [
    ...['base64', 'base64url', 'hex'].map((encoding) => Buffer.from(x).toString(encoding)),
    percent(x),
  ]);
  const roundTrips =
    '[from_base64(to_base64(x)), from_base64url(to_base64url(x)), from_hex(to_hex(x)), percent_decode(percent_encode(x))]';
  agree(roundTrips, texts, (x) => [x, x, x, x]);
  agree(orNull('base64_bytes(x)', 'at character'), sample(textOf([...'AAQgw/+=-\n', '=='])), (x) => {
    const bytes = Buffer.from(x, 'base64');
    return bytes.toString('base64') === x ? [...bytes] : null;
  });
  const bytes = '41 80 8f 90 9f a0 BF c0 c2 e0 ed ef f0 f4 f8 4 g'.split(' ').map((byte) => `%${byte}`);
  agree(orNull('percent_decode(x)'), sample(textOf([...bytes, 'é', '%'], 4), 4000), (x) =>
    attempt(() => decodeURIComponent(x)),
  );
});

test('CSV is that of Python', () => {
  const texts = sample(fc.tuple(textOf([...'a,;"é \n\r', '""', '\r\n'], 10), fc.constantFrom(',', ';')), 4000);
  const read = `import csv, io
try: return list(csv.reader(io.StringIO(x[0], newline=""), delimiter=x[1], strict=True))
except csv.Error: return None`;
  agree(orNull('parse_csv_with(x[0], x[1])', 'invalid CSV at line'), texts, python(read, texts));
  const tables = sample(fc.array(fc.array(textOf('a,"\n\r ', 3), { maxLength: 3 }), { maxLength: 3 }), 500);
  const write = 'import csv, io\nout = io.StringIO()\ncsv.writer(out).writerows(x)\nreturn out.getvalue()';
  agree('to_csv(x)', tables, python(write, tables));
});

test('indented JSON is that of JSON.stringify', () => {
  const leaf = fc.oneof(fc.integer(), fc.constant(null), textOf('a"\\[{,:}\n'));
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      leaf,
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(textOf('a:"'), tie('value'), { maxKeys: 3 }),
    ),
  }));
  agree('stringify_pretty(x, 2)', sample(value, 300), (x) => JSON.stringify(x, null, 2));
});
