// Each file in commands/ is one command.
import { readdirSync } from 'node:fs';
import type { CommandModule } from './command-line.js';

export function commandNames(): string[] {
  return readdirSync(new URL('commands', import.meta.url))
    .filter((file) => file.endsWith('.js'))
    .map((file) => file.slice(0, -'.js'.length))
    .sort();
}

/** Only the one that is `wanted`, if there is such a command; else all of them, for help and suggestions. */
export async function loadCommands(wanted?: string): Promise<[string, CommandModule][]> {
  const names = commandNames();
  const chosen = wanted !== undefined && names.includes(wanted) ? [wanted] : names;
  return Promise.all(chosen.map(async (name) => [name, (await import(`./commands/${name}.js`)) as CommandModule]));
}
