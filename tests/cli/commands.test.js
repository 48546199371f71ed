import { expect, test } from 'vitest';
import { loadCommands } from '../../dist/cli/load-commands.js';
import { programOf } from '../../dist/cli/command-line.js';
import { brikc } from '../support/cli.js';

const program = programOf(await loadCommands());

function helpOf(command) {
  let text = '';
  command
    .configureOutput({ writeOut: (piece) => (text += piece), getOutHelpWidth: () => 110, getOutHasColors: () => false })
    .outputHelp();
  return text;
}

test('docs/commands.md is the help of every command', async () => {
  const introduction = `# Commands

This page is generated from \`brikc help COMMAND\`.

| exit status | meaning |
| --- | --- |
| 0 | success |
| 1 | the program is rejected, or a check fails |
| 2 | a usage error, or a file that cannot be read |
| 3 | a fault |

A circuit's own status passes through \`brikc run\`. Colour follows the terminal, \`NO_COLOR\` and \`FORCE_COLOR\`.
`;
  const sections = program.commands.map(
    (command) => `\n## ${command.name()}\n\n\`\`\`text\n${helpOf(command)}\`\`\`\n`,
  );
  await expect(introduction + sections.join('')).toMatchFileSnapshot('../../docs/commands.md');
});

test.each(program.commands.map((command) => [command.name(), command]))(
  '%s has an example, and refuses an unknown flag',
  (name, command) => {
    expect(helpOf(command)).toMatch(/^Example/m);
    expect(brikc([name, '--no-such-flag'])).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(/^error: /),
    });
  },
);

test('a misspelt command gets a suggestion, and none gets the help', () => {
  expect(brikc(['chekc'])).toMatchObject({ status: 2, stderr: expect.stringContaining('Did you mean check?') });
  expect(brikc([])).toMatchObject({ status: 2, stderr: expect.stringContaining('Usage: brikc') });
  expect(brikc(['--help'])).toMatchObject({ status: 0, stdout: expect.stringContaining('Examples:') });
});
