import { type Command, Option } from 'commander';
import { port } from '../http-options.js';

const DEFAULT_PORT = 6464;

const EXAMPLES = `
Programs run in the browser. Proofs need the solver, so they work only while brikc serves the page.

Examples:
  brikc playground               at http://127.0.0.1:${DEFAULT_PORT}/, until Ctrl-C
  brikc playground --out site    a folder for any static web server`;

export function define(command: Command): void {
  command
    .description('Serve a page on which to write, run and prove PCD in a browser, or write it to a folder.')
    .addOption(
      new Option('--port <n>', 'serve on this port of 127.0.0.1, or 0 for any free one')
        .argParser(port)
        .default(DEFAULT_PORT)
        .conflicts('out'),
    )
    .option('--out <dir>', 'write the page to this folder instead')
    .addHelpText('after', EXAMPLES)
    .action(run);
}

async function run(flags: { port: number; out?: string }): Promise<void> {
  if (flags.out !== undefined) {
    (await import('../../tools/playground/node/write.js')).writePlayground(flags.out);
    process.stdout.write(`Wrote the playground to ${flags.out}. Serve that folder with any static web server.\n`);
    return;
  }
  const stop = await (await import('../../tools/playground/node/server.js')).servePlayground(flags.port);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, stop);
}
