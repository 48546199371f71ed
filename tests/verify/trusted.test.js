// The verifier does not follow some library functions: it trusts the summaries in verify/execute/library.ts. A summary
// is true of one body only, so each is tied here to a hash of the function and of all that it calls.
//
// When a hash changes, check that the summary still holds, run `npx vitest run tests/verify/soundness -t trusted`,
// or for `agent` and `shell` `npx vitest run tests/verify/models -t "only throws"`, and then write the new hash here.
// These are not snapshots, so that `-u` cannot renew them unread.
import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { analyze } from '../../dist/compiler/compile.js';
import { LIBRARY, PARTLY_TRUSTED } from '../../dist/verify/execute/library.js';

const REVIEWED = {
  'agent.absolute_path': 'dfd99e114468ff88',
  'agent.actions_of': 'af7d849e197acef0',
  'agent.folder_of': '04387c849fbb5c2a',
  'agent.is_command': '54ed028906728f27',
  'agent.may_expand_to': '5768013cb3ad614d',
  'array.range': '09072d5a9fd005c2',
  'array.sort': '3302f929d67e43fc',
  'array.sort_by': 'f33f113aa35197ab',
  'csv.parse_csv_with': '71ba4fe1b56ffe66',
  'encoding.from_base64': '4c9fa14d20f77a8d',
  'encoding.from_hex': '4b5fd10f86f5b5d2',
  'encoding.percent_decode': '249200f800957997',
  'fmt.center': 'e4d04c7a42114437',
  'fmt.format_value': '828445a74bbc0830',
  'fmt.pad_left': '0934eac35721d8ff',
  'fmt.pad_right': '49804433458a0378',
  'fmt.repeat': '3ae116549b2dbf0c',
  'json.json_parse': 'eb13788e6934ad3b',
  'json.merge': '7e0221eb3f33e614',
  'json.parse': 'fc4927976ae57729',
  'json.stringify': '6b81415bb33f9282',
  'json.stringify_pretty': '3db931c486b02a47',
  'math._float_pow': '157df7d8eb28550e',
  'math._float_sqrt': '3246698147841797',
  'math._whole_sqrt': '2e4800566953f769',
  'math.gcd': '831002b591d5476b',
  'net.in_cidr': 'a18da6a991fb635d',
  'net.is_ip': '6e34225cd4d81624',
  'path.basename': '539bd586ea622ddc',
  'path.dirname': '7db8c63cff267a82',
  'path.glob_match': 'b09cd8a73c12574c',
  'path.is_within': '981901782a45a71c',
  'path.normalize': '2b9e70081b8e0dc0',
  'regex.captures': 'b90944d3075634bc',
  'regex.find_all': '8eb3dea53c1fc1c8',
  'regex.is_match': '440e34059c8c97be',
  'regex.replace_all': '8073848ca3453842',
  'semver.compare_versions': '880212e41023a7c6',
  'shell.parse_shell': 'af4199a3bd3c9c1a',
  'string.join': 'fa550f3b94a67fdd',
  'string.lines': 'dc623479282ba8c1',
  'string.parse_decimal': '663454ec3cdda400',
  'string.parse_float': '75b72be7dd4ec8f4',
  'string.parse_int': 'bf0616d074921551',
  'string.replace': 'ee3dd95c31f8e13e',
  'string.starts_with': '40aaf81aebcaf69b',
  'time.parse_duration': 'dbc5a61a93136b76',
  'time.parse_time': 'b62873984630d8cf',
  'url.parse_url': 'ca219f24455c461e',
};

/** Comments and layout do not count. */
const tokensOf = (text) =>
  text.match(/"(?:[^"\\]|\\.)*"|\/\/.*|\/\*[^]*?\*\/|\w+|\S/g).filter((token) => !/^\/[/*]/.test(token));

/** Hashes a declaration, and in turn each declaration of these modules whose name it mentions. */
function hashOf(content, name) {
  const { program } = analyze({ path: 'case.pcd', content });
  const declarations = program.modules.flatMap(({ own }) => [...own.values()]);
  const names = new Set([name]);
  const tokens = [];
  for (const each of names) {
    for (const item of declarations.filter((item) => item.name.text === each)) {
      const own = tokensOf(item.source.textOf(item));
      tokens.push(own);
      for (const token of own) names.add(token);
    }
  }
  expect(tokens, `${name} is not declared`).not.toEqual([]);
  return createHash('sha256').update(JSON.stringify(tokens)).digest('hex').slice(0, 16);
}

test('every trusted function has the body that its summary was written for', () => {
  const names = [...LIBRARY.keys(), ...PARTLY_TRUSTED.keys()];
  const hashes = names.map((trusted) => {
    const [module, name] = trusted.split('.');
    return [trusted, hashOf(`import "stdlib/${module}.pcd";`, name)];
  });
  expect(Object.fromEntries(hashes)).toEqual(REVIEWED);
});

test('the hash follows calls and constants, and ignores comments and other functions', () => {
  const source = 'const K = 1; fn inner() { K + 2 } fn outer() { inner() + 3 } fn other() { 4 }';
  const changes = (old, written) => hashOf(source.replace(old, written), 'outer') !== hashOf(source, 'outer');
  expect(['1', '2', '3', '4'].map((digit) => changes(digit, '9'))).toEqual([true, true, true, false]);
  expect(changes('+ 3', '+ // three\n 3')).toBe(false);
});
