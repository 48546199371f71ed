// Presents the catalogue: as data, for a terminal, and as the manual's page.
import { CATALOGUE, type Code } from './catalogue.js';
import type { Entry } from './entry.js';

export interface Explanation extends Omit<Entry, 'savedAs'> {
  code: Code;
  kind: 'error' | 'warning' | 'fault';
}

export function explanations(): Explanation[] {
  return (Object.keys(CATALOGUE) as Code[]).map((code) => {
    const { title, text, wrong, right } = CATALOGUE[code];
    const kind = code.startsWith('E_') ? 'error' : code.startsWith('W_') ? 'warning' : 'fault';
    return { code, kind, title, text, wrong, right };
  });
}

/** Upper or lower case makes no difference. */
export function explain(code: string): Explanation | undefined {
  return explanations().find((each) => each.code === code.toUpperCase());
}

export function explanationText({ code, title, text, wrong, right }: Explanation): string {
  const wrapped = text.replace(/(.{1,100})(?: |$)/g, '$1\n');
  const shown = (example: string): string =>
    example.replace('//~', '// <-').replace('//>', '// prints:').replace(/^/gm, '    ');
  return `${code}: ${title}\n\n${wrapped}\nWrong:\n\n${shown(wrong)}\n\nRight:\n\n${shown(right)}\n`;
}

const INTRODUCTION = `# Errors, warnings and faults

<!-- Generated from compiler/diagnostics/catalogue.ts; \`npx vitest run tests/compiler/catalogue -u\` refreshes it. -->

An error (\`E_\`) rejects the program, with exit status 1. A warning (\`W_\`) is printed by \`brikc check\` only. A fault (\`F_\`) ends a run, with exit status 3. \`brikc explain CODE [--json]\` prints any entry of this page.

Errors come in stages: syntax and imports, then names, then types and closure. One run reports every error of the first stage that has any.

## Fixes

Under an error, \`fix:\` is a change that keeps the evident meaning, and \`maybe:\` is one that chooses behaviour. \`brikc fix FILE\` applies the first kind until none is left, and exits 1 if an error remains. It replaces the file in one step, keeps its encoding and line ends, and leaves imported files alone. \`--dry-run\` only shows the changes.

| field of \`brikc fix --json\` | meaning |
| --- | --- |
| \`file\`, \`written\` | The file, and whether it was replaced. |
| \`applied\` | For each fix: \`code\`, \`title\`, \`line\`, \`column\`, and the lines \`before\` and \`after\` it. |
| \`diagnostics\` | What is left, as in \`brikc check --json\`. Each of its \`fixes\` has a \`title\`, \`safe\` and \`edits\`. |
| \`source\` | The repaired text. |

An edit replaces the text from \`line\` and \`column\` up to, but not including, \`end_line\` and \`end_column\` with \`text\`. Both count from 1, and columns count code points.
`;

export function errorsPage(): string {
  const sections = explanations().map(({ code, kind, title, text, wrong, right }) => {
    const { savedAs } = CATALOGUE[code];
    // A `pcd` block stands on its own and does what its comments say; a warning stops nothing.
    const wrongLanguage = savedAs || kind === 'warning' ? 'text' : 'pcd';
    const blocks = `\`\`\`${wrongLanguage}\n${wrong}\n\`\`\`\n\nRight:\n\n\`\`\`${savedAs === 'bir' ? 'bir' : 'pcd'}\n${right}\n\`\`\``;
    return `## ${code}\n\n**${title}.** ${text}\n\nWrong:\n\n${blocks}\n`;
  });
  return [INTRODUCTION, ...sections].join('\n');
}
