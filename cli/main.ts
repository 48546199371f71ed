// The `brikc` command from its plain modules. launch.cts is the installed entry, and is quicker for some commands.
import { loadCommands } from './command-files.js';
import { runCommandLine } from './program.js';

await runCommandLine(() => loadCommands(process.argv[2]));
