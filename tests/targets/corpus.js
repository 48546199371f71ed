// The programs that every target must run as the VM does. Each is `{ name, bir, runs: [{ args, stdin }] }`.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { OPERATIONS } from '../../dist/vm/operations/table.js';
import { listCases, readExpectations, ROOT } from '../support/cases.js';
import { seeds } from '../support/effort.js';
import { generate } from '../support/generate.js';
import { compileSource } from '../support/run.js';
import { aliasingProgram, tableProgram } from '../vm/aliasing.js';

const OWN = join(ROOT, 'tests', 'targets', 'programs');

export function birOf(source, options) {
  const { bir, errors } = compileSource(source, options);
  if (bir === null) throw new Error(`${options?.path} does not compile: ${JSON.stringify(errors)}`);
  return bir;
}

function written(target) {
  const own = readdirSync(OWN).map((file) => {
    const source = readFileSync(join(OWN, file), 'utf8');
    return { name: `targets/${file}`, path: join(OWN, file), source, ...readExpectations(source) };
  });
  return [...listCases(['accepted', 'faults']), ...own]
    .filter(({ skip }) => !skip.includes(target))
    .map(({ name, path, source, args, stdin }) => ({ name, bir: birOf(source, { path }), runs: [{ args, stdin }] }));
}

function generated(count) {
  return seeds(count, { from: 0 })
    .map((seed) => ({
      name: `generated from the seed ${seed}`,
      bir: compileSource(generate(seed, { mistakes: seed % 3 === 2 ? 0.02 : 0 }), { allowOpen: true }).bir,
      runs: [{}],
    }))
    .filter(({ bir }) => bir !== null);
}

/** Programs that keep old versions of what they update, which is where an update in place goes wrong. */
function aliased(count) {
  return [aliasingProgram, tableProgram].flatMap((write) =>
    seeds(count / 8, { from: 0 }).map((seed) => ({
      name: `${write.name} from the seed ${seed}`,
      bir: birOf(write(seed), { allowOpen: true }),
      runs: [{}],
    })),
  );
}

const FEW = [
  '0',
  '2',
  '-1',
  '9223372036854775807',
  'true',
  '2.5',
  '"aé😀b"',
  '"a"',
  '[1, "a", 2.0]',
  '#{"a": 1, 2: ()}',
];
const MANY = [
  ...FEW,
  ...['1', '7', '64', '300', '-9223372036854775808', '9007199254740993', 'false'],
  ...['0.0', '-0.0', '9007199254740992.0', '-1e300', '5e-324', '1e21', '0.0 / 0.0', '1.0 / 0.0'],
  ...[
    '""',
    '" -12\\u{a0}"',
    '"1.5e3"',
    '"ßΣ \\"İΑΣ\\n"',
    '[]',
    '#{}',
    '()',
    '(1, "a")',
    'P { x: 1 }',
    'E::B(2)',
    'same',
  ],
];

/** Left out: what asks the world, what takes a size, and what platforms may round differently in the last digit. */
function isExact({ name, effects, run }) {
  return run !== null && effects.length === 0 && !/^(assert|_|MC_(16|3[5-7]|5[145]|7[2-8])|MC_47.MATCH)/.test(name);
}

/** Applies each operation to every combination of some awkward values. It is BIR, where no checker stands in the way. */
function operationTable(lack) {
  const source = `struct P { x } enum E { A, B(i64) } fn same(x) { x }
    fn few() { [${FEW}] } fn many() { [${MANY}] } PC table { OUTPUT (few(), many()); }`;
  const functions = [...OPERATIONS.values()]
    .filter((each) => isExact(each) && !lack(each))
    .flatMap(({ name, signatures }) =>
      [...new Set(signatures.map(({ params }) => params.length))].map((count) => {
        const operands = ['%a', '%b', '%c'].slice(0, count);
        return [
          `%values = call @${count === 3 ? 'few' : 'many'}`,
          ...operands.map((operand) => `for ${operand} %values`),
          ...['try', `%r = ${[name, ...operands].join(' ')}`, 'catch %r', 'end'],
          ...[`%line = tuple "${name}" ${operands.join(' ')} %r`, '%r = MC_31.YIELD %line'],
          ...operands.map(() => 'end'),
        ].join('\n');
      }),
    );
  const define = (name, body) => `fn @${name}() in "table.pcd" line 1\n${body}\nend\n`;
  const calls = functions.map((_, index) => `%r = call @try${index}`).join('\n');
  const added = functions.map((body, index) => define(`try${index}`, body)).join('') + define('all', calls);
  const bir = birOf(source).replace('circuit @table', 'circuit @all').replace('end bir', `${added}end bir`);
  return { name: 'every operation on awkward values', bir, runs: [{}] };
}

/** Too long for a target to translate in one piece, with jumps and faults from piece to piece. */
function longFunction() {
  const arms = Array.from({ length: 300 }, (_, n) => `if i == ${n} { push(log, "n" + 60 / (i % 7)) }`).join(' else ');
  const source = `fn long(log, n) {
    loop(n) as i { try { let log = ${arms} else { return log; }; } catch (e) { let log = push(log, e); } }
    log[n] }
  PC a { try { long([], 9); } catch (e) { MC_31.YIELD(e); } MC_31.YIELD(long([], 400)); OUTPUT long([], 3); }`;
  return { name: 'a long function', bir: birOf(source), runs: [{}] };
}

export function corpus(target, count, lack = () => undefined) {
  return [...written(target), operationTable(lack), longFunction(), ...generated(count), ...aliased(count)];
}

export const INPUTS_SOURCE = `import "stdlib/io.pcd" { args };
type Port = i64 requires { self >= 1 };
struct Tag { text: string = "none", weight: f64 = 1, .. }
struct Host { name: string, port: Port, load: (f64, bool), tag: Tag = Tag {} }
enum Mode { Off, On(i64, string) }
PC inputs(n: i64, x: f64, b: bool, s, hosts: array<Host>, mode: Mode, limits: map<string, f64>) {
    OUTPUT (n, x, b, s, hosts, mode, limits, args(), MC_63.ENV("ARGC"));
}`;

const GOOD = {
  ...{ n: ' -9223372036854775808', x: '.5E1', b: 'true', s: '@@é', mode: 'Off', limits: '{"a": 1}' },
  hosts: '[{"port": 80, "name": "a", "load": [1, false]}]',
};

/** Settings of the inputs of `INPUTS_SOURCE`, right and wrong. */
export const INPUT_SETTINGS = [
  {},
  { mode: '{"On": [1, "a"]}', n: '+007', s: '@main.pcd' },
  { n: '9223372036854775808' },
  { x: '1e999', b: undefined },
  { x: '1e' },
  { s: '@missing' },
  { hosts: '[{"name": "a"}]' },
  { hosts: '[{"port": 80, "name": "a", "load": [1, 2]}]' },
  { hosts: '[{"port": 0, "name": "a", "load": [1, true]}]' },
  { hosts: '[{"port": 1, "name": "a", "load": [1, true], "tag": {"text": null, "other": 1}}]' },
  { mode: 'On' },
  { limits: '{' },
].map((changes) =>
  Object.entries({ ...GOOD, ...changes }).flatMap(([name, text]) => (text ? ['--input', `${name}=${text}`] : [])),
);
