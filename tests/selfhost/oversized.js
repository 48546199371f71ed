// Prints the first error for each of some sources that would exhaust a small heap. budgets.test.js runs it.
import { compile } from '../../dist/index.js';
import { format } from '../../dist/tools/format/format.js';

const times = (count, each) => Array.from({ length: count }, (_, index) => each(index)).join('');
const circuit = (body) => `PC p(x) { ${body} OUTPUT x; }`;
const names = times(5000, (i) => `v${i},`);

const CASES = {
  statements: () => compile(circuit('let x = x + 1;'.repeat(700_000))),
  formatted: () => format({ path: 'a.pcd', content: circuit('let x = x + 1;'.repeat(40_000)) }),
  closures: () => compile(circuit(`let x = [${'|| x,'.repeat(80_000)}];`)),
  captures: () => compile(circuit(`let (${names}) = x; let x = ${'|| '.repeat(200)}[${names}];`)),
  aliases: () =>
    compile(
      `struct ${'S'.repeat(999)} { a } type T = (${`${'S'.repeat(999)},`.repeat(999)}); ${circuit('let x: T = x;'.repeat(999))}`,
    ),
  escapes: () => compile(`PC p { OUTPUT "${'\\n'.repeat(8_000_000)}"; }`),
  lines: () => compile('\r'.repeat(16_000_000)),
  junk: () => compile('$ '.repeat(8_000_000)),
};

const codes = Object.entries(CASES).map(([name, run]) => [name, run().diagnostics[0]?.code ?? 'accepted']);
process.stdout.write(JSON.stringify(Object.fromEntries(codes)));
