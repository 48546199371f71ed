// An agent's settings file. It is edited as text, so that its layout, comments and numbers stay as they are.
import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { applyEdits, type JSONPath, modify, parse, type ParseError, printParseErrorCode } from 'jsonc-parser';
import { isRecord } from '../../host/embed/options.js';
import { UsageError } from '../../host/errors.js';
import { codeOf, reasonOf } from '../../host/node/system-error.js';
import type { Agent } from './agents.js';

type Fields = Readonly<Record<string, unknown>>;

export interface Settings {
  readonly text: string;
  readonly data: Fields;
  /** The entries for the agent's event. */
  readonly entries: readonly unknown[];
}

export interface Hook {
  readonly command: string;
  /** Where the command stands in the file. */
  readonly path: JSONPath;
  readonly isForEveryTool: boolean;
}

export function parseSettings(agent: Agent, text: string): Settings {
  const wrong = (problem: string): UsageError => new UsageError(`${agent.settings} ${problem}; nothing was changed`);
  const errors: ParseError[] = [];
  const data = parse(text.replace(/^\uFEFF/, ' '), errors, { disallowComments: !agent.allowsComments }) as Fields;
  if (errors.length > 0) {
    const line = text.slice(0, errors[0].offset).split('\n').length;
    const cause = printParseErrorCode(errors[0].error).replace(/\B[A-Z]/g, ' $&');
    throw wrong(`is not JSON: ${cause.toLowerCase()} on line ${line}`);
  }
  if (!isRecord(data)) throw wrong('is not a JSON object');
  const { hooks = {} } = data;
  if (!isRecord(hooks)) throw wrong('has "hooks" that are not an object');
  const { [agent.event]: entries = [] } = hooks as Fields;
  if (!Array.isArray(entries)) throw wrong(`has a "hooks.${agent.event}" that is not an array`);
  return { text, data, entries };
}

/** A missing or blank file has no settings. */
export function readSettings(project: string, agent: Agent): Settings {
  let bytes = Buffer.of();
  try {
    bytes = readFileSync(join(project, agent.settings));
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw new UsageError(`cannot read ${agent.settings}: ${reasonOf(error)}`);
  }
  if (!isUtf8(bytes)) throw new UsageError(`${agent.settings} is not UTF-8 text; nothing was changed`);
  return parseSettings(agent, bytes.toString().trim() === '' ? '{}\n' : bytes.toString());
}

/** The hooks that run `brikc guard`. */
export function guardHooks(agent: Agent, { entries }: Settings): Hook[] {
  return entries.flatMap((entry, index) => {
    const { hooks, matcher = '' } = Object(entry) as Fields;
    const isForEveryTool = ['', '*', '.*'].includes(matcher as string);
    return (Array.isArray(hooks) ? hooks : [entry]).flatMap((hook: unknown, inner) => {
      const key = 'bash' in Object(hook) ? 'bash' : 'command';
      const command = (Object(hook) as Fields)[key];
      if (typeof command !== 'string' || !/\sguard\s/.test(command) || !/\s--hook\b/.test(command)) return [];
      const path = ['hooks', agent.event, index, ...(Array.isArray(hooks) ? ['hooks', inner] : []), key];
      return [{ command, path, isForEveryTool }];
    });
  });
}

/** An index of -1 appends to an array. */
export function withValue(text: string, path: JSONPath, value: unknown): string {
  const [, mark, json] = /^(\uFEFF?)(.*)$/s.exec(text) as string[];
  const indent = /^[ \t]+(?=")/m.exec(json)?.[0] ?? '  ';
  const formattingOptions = { insertSpaces: indent[0] === ' ', tabSize: indent[0] === ' ' ? indent.length : 4 };
  return mark + applyEdits(json, modify(json, path, value, { formattingOptions }));
}
