// Test results as text.
import { printable } from '../../compiler/diagnostics/render.js';
import { counted } from '../../compiler/diagnostics/wording.js';
import type { Rule } from './coverage.js';
import type { Failure, TestResult } from './run-tests.js';

const COLORS = { red: 31, green: 32 };

export type Paint = (color: keyof typeof COLORS, text: string) => string;

export function painter(enabled: boolean): Paint {
  return (color, text) => (enabled ? `\x1b[${COLORS[color]}m${text}\x1b[0m` : text);
}

function linesOf(text: string): string[] {
  return text.replace(/\n$/, '').split('\n').map(printable);
}

function describeDiff({ left, right, hunks }: NonNullable<Failure['diff']>, paint: Paint): string[] {
  const removed = (line: string): string => paint('red', `- ${printable(line)}`);
  const added = (line: string): string => paint('green', `+ ${printable(line)}`);
  const inner = hunks.filter((hunk) => hunk.at !== '' || hunk.left[0] !== left || hunk.right[0] !== right);
  return [
    removed(`left:  ${left}`),
    added(`right: ${right}`),
    ...inner.flatMap((hunk) => [
      printable(`at ${hunk.at || 'the first difference'}:`),
      ...hunk.left.map(removed),
      ...hunk.right.map(added),
    ]),
  ];
}

function describeFailure({ code, message, file, line, stack, diff }: Failure, paint: Paint): string[] {
  const calls = stack.length > 1 ? stack.map((frame) => `in ${frame.name} at ${frame.file}:${frame.line}`) : [];
  return [
    ...linesOf(`${file}:${line}: ${diff ? 'assert_eq failed' : `${code}: ${message}`}`),
    ...(diff ? describeDiff(diff, paint) : []),
    ...calls.map(printable),
  ];
}

/** One line for a pass. A failure adds its cause, and what the test printed. */
export function describeResult({ name, failure, stdout, stderr }: TestResult, paint: Paint): string {
  if (failure === null) return `  ${paint('green', 'ok')}    ${printable(name)}\n`;
  const printed = Object.entries({ stdout, stderr })
    .filter(([, text]) => text !== '')
    .flatMap(([stream, text]) => [`${stream}:`, ...linesOf(text).map((line) => `  ${line}`)]);
  const details = [...describeFailure(failure, paint), ...printed].map((line) => `        ${line}\n`);
  return `  ${paint('red', 'FAIL')}  ${printable(name)}\n${details.join('')}`;
}

export function describeCoverage({ rules, unreached }: { rules: number; unreached: Rule[] }): string {
  const lines = unreached.map(
    ({ file, line, column, text }) => `  ${printable(`${file}:${line}:${column}: ${text}`)}\n`,
  );
  const heading = `The tests reach ${rules - unreached.length} of ${counted(rules, 'rule')}.`;
  return `\n${heading}${unreached.length > 0 ? ' Not reached:' : ''}\n${lines.join('')}`;
}

/** The last line. `rejected` counts the files that did not compile. */
export function describeTotals(
  { passed, failed }: { passed: number; failed: number },
  rejected: number,
  filter?: string,
): string {
  if (passed + failed + rejected > 0) {
    return `\n${passed} passed, ${failed} failed${rejected > 0 ? `, ${counted(rejected, 'file')} did not compile` : ''}`;
  }
  return filter
    ? `no test found with "${printable(filter)}" in its name`
    : 'no test found; one looks like this: test "adds" { assert_eq(1 + 1, 2); }';
}
