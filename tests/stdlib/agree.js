// Holds library functions to outside implementations, on seeded inputs that travel as JSON.
import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect } from 'vitest';
import { STDLIB } from '../../dist/stdlib.js';
import { runs } from '../support/effort.js';
import { runSource } from '../support/run.js';

export const IMPORTS = [...STDLIB.keys()].map((module) => `import "${module}";`).join('\n');

export const sample = (arbitrary, count = 1500) => fc.sample(arbitrary, runs(count));

export const textOf = (pieces, maxLength = 8) =>
  fc.array(fc.constantFrom(...pieces), { maxLength }).map((all) => all.join(''));

/** One of each list of pieces, in order. */
export const sequenceOf = (...lists) =>
  fc.tuple(...lists.map((list) => (Array.isArray(list) ? fc.constantFrom(...list) : list))).map((all) => all.join(''));

/** The value of the PCD `expression` over `x`, for each input. */
export function answers(expression, inputs) {
  const { stdout, fault } = runSource(
    `${IMPORTS} PC each { OUTPUT stringify(map(parse(MC_56.READ("/dev/stdin")), |x| ${expression})); }`,
    { stdin: JSON.stringify(inputs) },
  );
  expect(fault).toBeUndefined();
  return JSON.parse(stdout);
}

/** `oracle` is a function of an input, or the list of right answers. */
export function agree(expression, inputs, oracle) {
  const found = answers(expression, inputs);
  const right = Array.isArray(oracle) ? oracle : inputs.map((x) => oracle(x));
  const differing = inputs.flatMap((x, at) => (JSON.stringify(found[at]) === JSON.stringify(right[at]) ? [] : [at]));
  const shown = (results) => differing.slice(0, 12).map((at) => [inputs[at], results[at]]);
  expect(shown(found)).toEqual(shown(right));
}

/** Gives null where `expression` throws a message that matches `problem`, and the message of any other fault. */
export const orNull = (expression, problem = 'invalid') =>
  `try { ${expression} } catch (err) { if contains(err, "${problem}") { () } else { err } }`;

/** What the body of a Python function of `x` returns for each input, or null where it raises a ValueError. */
export function python(body, inputs) {
  const script = `import json, sys
def f(x):
${body.replace(/^/gm, '    ')}
def answer(x):
    try: return f(x)
    except (ValueError, OverflowError): return None
json.dump([answer(x) for x in json.loads(sys.stdin.buffer.read())], sys.stdout)`;
  return JSON.parse(
    execFileSync('python3', ['-I', '-c', script], { input: JSON.stringify(inputs), maxBuffer: 2 ** 28 }),
  );
}
