// Slow: it waits for the solver.
import { expect, test } from 'vitest';
import { renderReport } from '../../dist/verify/render.js';
import { sharedTools, verifyText } from './support.js';

const tools = sharedTools();

const SOURCE = `fn trusted(cmd: string) { if cmd == "ls" { OUTPUT "ALLOW"; } }
fn stops(n: i64) -> i64 ensures { result > 0 } { if n > 0 { MC_29.HALT(1); } 1 }
fn decide(tool: string, cmd: string) -> string ensures { tool != "Bash" || result != "ALLOW" } {
    trusted(cmd);
    if tool == "Read" { "ALLOW" } else { "BLOCK: no" }
}
fn by_contract(n: i64) ensures { result > 0 } { stops(n) }
fn never_stops() ensures { result > 0 } { stops(0) }
fn asserts(cmd: string) {
    assert(len(cmd) >= 0);
    trusted(cmd);
    assert(cmd != "ls");
}
fn only_outputs() ensures { false } { OUTPUT 1; }
fn always_stops(n: i64) requires { n > 0 } ensures { false } { stops(n) }
fn stops_in_a_loop() ensures { false } { loop(20) as i { stops(i - 15); } }`;

test('a proof names the lines that end a run before it, and is unknown if every run ends so', async () => {
  const report = await verifyText(tools, SOURCE);
  const verdicts = report.functions.map(({ name, obligations }) => [
    name,
    obligations.map(({ leaves = [], reason }) => reason ?? leaves.map(({ line }) => line)),
  ]);
  expect(Object.fromEntries(verdicts)).toEqual({
    trusted: [],
    stops: [[2]],
    decide: [[1]],
    by_contract: [[2]],
    never_stops: [[]],
    asserts: [[], [1]],
    only_outputs: ['the function never returns'],
    always_stops: ['the function never returns'],
    stops_in_a_loop: ['the function never returns'],
  });
  expect(renderReport(report, false)).toContain(
    'only for runs that get there: OUTPUT or HALT ends others at case.pcd:1',
  );
}, 120_000);
