import { type Command, Option } from 'commander';

export function define(command: Command): void {
  command
    .description('Serve an editor through the Language Server Protocol, on standard input and output.')
    // Some editors add these to every server's command line. The protocol's package reads the second itself.
    .addOption(new Option('--stdio').hideHelp())
    .addOption(new Option('--clientProcessId <id>').hideHelp())
    .addHelpText(
      'after',
      `
An editor starts this command; docs/editors.md shows the set-up. It gives diagnostics, quick fixes,
hover, go to definition, references, rename, symbols, completion, signature help, inlay hints,
formatting and semantic tokens.

Example, in Neovim:
  vim.lsp.start_client({ name = 'brikc', cmd = { 'brikc', 'lsp' } })`,
    )
    .action(async () => {
      const { serveEditor } = await import('../../tools/lsp/server.js');
      if (process.stdin.isTTY) process.stderr.write('brikc lsp is waiting for an editor; Ctrl-D ends it.\n');
      serveEditor();
    });
}
