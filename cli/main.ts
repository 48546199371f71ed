// The `brikc` command, loaded from its ordinary modules. The installed entry is launch.cts, which comes here for any
// command that has no bundle.
import { loadCommands } from './load-commands.js';
import { runCommandLine } from './command-line.js';

await runCommandLine(() => loadCommands(process.argv[2]));
