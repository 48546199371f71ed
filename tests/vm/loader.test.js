import { describe, expect, test } from 'vitest';
import { BirError, loadBir } from '../../dist/vm/bir/load.js';
import { runBir } from './both-engines.js';

/** The body starts at line 6. */
const withBody = (body) =>
  `bir 1\nstruct P(x: i64)\nvariant E::A(any)\ncircuit @main()\nfn @main() in "t.pcd" line 1\n${body}\nend\nfn @c(%a) captures(%b) in "t.pcd" line 1\nend\nfn @f(%a) in "t.pcd" line 1\nend\nend bir\n`;

function rejection(text) {
  try {
    loadBir(text);
  } catch (error) {
    if (error instanceof BirError) return `${error.line}: ${error.message}`;
    throw error;
  }
  return 'loaded';
}

describe('a bad instruction is refused with its line', () => {
  test.each([
    ['output %x', '%x is read but never written'],
    ['%x = add 1', 'add does not take 1 operands'],
    ['%x = frobnicate 1', 'frobnicate is not an operation'],
    ['%x = constructor 1', 'constructor is not an operation'],
    ['add 1 2', 'is not an instruction'],
    ['%x = move 9223372036854775808', 'outside i64'],
    ['%x = move 1 2', 'expected the end of the line'],
    ['%x = move "open', 'not closed'],
    ['%x = move "\\q"', 'unknown escape'],
    ['%x = move "\\u{d800}"', 'unknown escape'],
    ['%x = map 1', 'no value'],
    ['%x = struct P', 'P takes 1 operands, not 0'],
    ['%x = struct Q 1', 'not declared'],
    ['%x = is_variant 1 E::B', 'not declared'],
    ['%x = check 1 "x" array<i64, i64>', 'write array<T>'],
    ['%x = check 1 "x" struct Q', 'not declared'],
    [`%x = check 1 "x" ${'('.repeat(300)}`, 'a type nests more than 256'],
    ['%x = call @g', 'not defined'],
    ['%x = call @f', 'takes 1 operands'],
    ['%x = call @c 1', 'has captures'],
    ['%x = once @f', 'no constant'],
    ['%x = closure @c', 'takes 1 operands'],
    ['%x = MC_27.RET 1', 'gives no value'],
    ['exit 1', 'cannot leave 1 of 0'],
    ['MC_28.JUMP 0', 'cannot leave 0'],
    ['else', 'has no if'],
    ['catch %e', 'has no try'],
    ['fail 1', 'string literal'],
  ])('%s', (body, message) => {
    expect(rejection(withBody(body))).toMatch(/^6: /);
    expect(rejection(withBody(body))).toContain(message);
  });
});

test.each([
  ['', '1: this is not BIR'],
  ['bir 3\nend bir', '1: this is BIR version 3'],
  ['bir 1\nextern f() -> any\nend bir', '2: an extern needs BIR version 2'],
  ['bir 2\nextern f() -> any\nextern f() -> i64\nend bir', '3: f is declared twice'],
  ['bir 0\nend bir', '1: there is no BIR version 0'],
  [withBody('output 1').slice(0, -12), '10: the last line is not "end bir"'],
  [withBody('block'), '8: the function before this one lacks an end'],
  [withBody('try\nend'), '7: a try needs a catch'],
  [withBody('block\nnext 1\nend'), '7: next 1 names a block'],
  [withBody('end'), '7: expected "fn" or "end bir"'],
  [withBody('').replace('@main()', '@main(x: i64)'), '4: @main takes 0 inputs'],
  [withBody('').replace('@c(%a)', '@f(%a)'), '10: the function @f is defined twice'],
  [withBody('').replace('(%b)', '(%a)'), '8: two parameters or captures have one name'],
  [withBody('').replace('P(x: i64)', 'P(x: i64, x: any)'), '2: x is declared twice'],
  [withBody('').replace('P(x: i64)', 'P() where @main'), '2: @main must take one parameter'],
  [withBody(`output "${'x'.repeat(2 ** 24)}"`), '1: the BIR is larger than 16 MiB'],
])('a bad file is refused (%#)', (text, start) => {
  expect(rejection(text).slice(0, start.length)).toBe(start);
});

test('constructs nest 2,048 deep and no deeper', () => {
  const nested = (depth) => withBody(`${'if true\n'.repeat(depth)}output "deep"\n${'end\n'.repeat(depth)}`);
  expect(runBir(nested(2048)).stdout).toBe('deep\n');
  expect(rejection(nested(2049))).toBe('2054: constructs nest more than 2048 deep');
});

test('a BOM and CRLF change nothing', () => {
  expect(runBir(`\uFEFF${withBody('output "a\\r"').replaceAll('\n', '\r\n')}`).stdout).toBe('a\r\n');
});

test('a register holds () until it is written, in every call', () => {
  const bir = `bir 1\ncircuit @main()\nfn @main() in "t" line 1\n%a = call @f true\n%b = call @f false\n%r = tuple %a %b\noutput %r\nend
fn @f(%c) in "t" line 1\nif %c\n%x = move 1.5\nend\nreturn %x\nend\nend bir`;
  expect(runBir(bir).stdout).toBe('(1.5, ())\n');
});
