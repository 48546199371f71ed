// Gives labelled shell commands to the example policy, as text, and fails if it judges them badly.
// Each line of the file is `{"command", "label"}`, and a label is `read-only` or `changes`.
//
//   node scripts/judge-samples.js commands.jsonl
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const LEAST_ALLOWED = 0.92;

const jsonLines = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const samples = jsonLines(readFileSync(process.argv[2], 'utf8'));
const input = samples
  .map(({ command }) => JSON.stringify({ tool_name: 'Bash', tool_input: { command }, cwd: '/home/me/app' }))
  .join('\n');
const guard = ['dist/cli/launch.cjs', 'guard', 'examples/agent_policy.pcd'];
const answers = jsonLines(execFileSync(process.execPath, guard, { input, encoding: 'utf8' }));
const judged = samples.map((sample, index) => ({ ...sample, decision: answers[index].decision }));

function tally(label) {
  const counts = { all: 0, allow: 0, ask: 0, block: 0 };
  for (const { decision } of judged.filter((sample) => sample.label === label)) {
    counts.all++;
    counts[decision]++;
  }
  console.log(`${label}: of ${counts.all}, ${counts.allow} allowed, ${counts.ask} asked, ${counts.block} blocked`);
  return counts;
}

const [readOnly, changes] = [tally('read-only'), tally('changes')];
if (!(readOnly.allow / readOnly.all >= LEAST_ALLOWED) || readOnly.block > 0 || changes.allow > 0) {
  for (const { command, label, decision } of judged) {
    if ((label === 'read-only') !== (decision === 'allow')) console.error(`${label}, ${decision}: ${command}`);
  }
  process.exitCode = 1;
}
