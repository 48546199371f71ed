// The `brikc` command from its plain modules. launch.cts is the installed entry, and is quicker for some commands.
import { loadCommands } from './load-commands.js';
import { runCommandLine } from './command-line.js';

await runCommandLine(() => loadCommands(process.argv[2]));
