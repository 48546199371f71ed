// Where each coding agent looks for hooks, what an entry there looks like, and the events that it sends.

export const AGENT_NAMES = ['claude', 'codex', 'gemini', 'copilot', 'cursor'] as const;
export type AgentName = (typeof AGENT_NAMES)[number];

/** More than compiling, reading the event and deciding may take together. */
export const HOOK_SECONDS = 60;

export interface Agent {
  /** From the project's folder. */
  readonly settings: string;
  /** The key of the list under `hooks`. */
  readonly event: string;
  readonly hasVersion?: true;
  readonly allowsComments?: true;
  /** What the user must still do or know. */
  readonly note?: string;
  entry(command: string): object;
  /** The event for a shell command. */
  sample(command: string, cwd: string, session: string): object;
}

function forEveryTool(command: string, more: object): object {
  return { matcher: '*', hooks: [{ type: 'command', command, ...more }] };
}

function sampleWith(fields: object): Agent['sample'] {
  return (command, cwd, session_id) => ({
    session_id,
    cwd,
    hook_event_name: 'PreToolUse',
    tool_name: 'Bash',
    tool_input: { command },
    ...fields,
  });
}

export const AGENTS: Readonly<Record<AgentName, Agent>> = {
  claude: {
    settings: '.claude/settings.json',
    event: 'PreToolUse',
    entry: (command) => forEveryTool(command, { timeout: HOOK_SECONDS, onFailure: 'block' }),
    sample: sampleWith({ tool_use_id: '1' }),
  },
  codex: {
    settings: '.codex/hooks.json',
    event: 'PreToolUse',
    note: 'Codex skips a new hook in silence until you trust it with /hooks.',
    entry: (command) => forEveryTool(command, { timeout: HOOK_SECONDS }),
    sample: sampleWith({ tool_use_id: '1', turn_id: '1' }),
  },
  gemini: {
    settings: '.gemini/settings.json',
    event: 'BeforeTool',
    allowsComments: true,
    entry: (command) => forEveryTool(command, { timeout: HOOK_SECONDS * 1000 }),
    sample: sampleWith({ hook_event_name: 'BeforeTool', tool_name: 'run_shell_command' }),
  },
  copilot: {
    settings: '.github/hooks/brikc.json',
    event: 'preToolUse',
    hasVersion: true,
    entry: (bash) => ({ type: 'command', bash, timeoutSec: HOOK_SECONDS }),
    sample: (command, cwd, sessionId) => ({
      sessionId,
      timestamp: Date.now(),
      cwd,
      toolName: 'bash',
      toolArgs: { command },
    }),
  },
  cursor: {
    settings: '.cursor/hooks.json',
    event: 'preToolUse',
    hasVersion: true,
    note: 'This follows the documentation of Cursor, and has not been tried on it.',
    entry: (command) => ({ command, timeout: HOOK_SECONDS, failClosed: true }),
    sample: sampleWith({ hook_event_name: 'preToolUse', tool_name: 'Shell', cursor_version: '1' }),
  },
};
