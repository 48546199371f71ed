// What each coding agent takes as yes, no and "ask the user". They differ, and most run the call when they get a reply
// that they do not know. Several read the same settings file, so only the event can tell who is calling.
import { printable } from '../compiler/diagnostics/render.js';
import type { Verdict } from '../host/policy/verdict.js';

/** An object on standard output with status 0, a text on standard error with status 2, or silence with status 0. */
export type Reply = { readonly json: object } | { readonly refusal: string } | null;

export interface Protocol {
  readonly name: string;
  /** `approve` also skips the agent's own prompt. */
  allow(approve: boolean): Reply;
  /** Missing if the agent cannot ask. */
  ask?(reason: string): Reply;
  block(reason: string): Reply;
}

type Form = (decision: 'allow' | 'ask' | 'deny', reason: string) => Reply;

const flat: Form = (permissionDecision, permissionDecisionReason) => ({
  json: { permissionDecision, permissionDecisionReason },
});

const nested: Form = (permissionDecision, permissionDecisionReason) => ({
  json: { hookSpecificOutput: { hookEventName: 'PreToolUse', permissionDecision, permissionDecisionReason } },
});

function answering(name: string, form: Form): Protocol {
  return {
    name,
    allow: (approve) => (approve ? form('allow', 'allowed by the policy') : null),
    ask: (reason) => form('ask', reason),
    block: (reason) => form('deny', reason),
  };
}

export function parsedOrUndefined(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function shown(reason: string): string {
  return reason.split('\n').map(printable).join('\n');
}

/** Gemini runs the call if the text is JSON, such as `403`, and Codex if it is blank. */
function plainRefusal(reason: string): Reply {
  const text = shown(reason);
  const isPlain = /\p{L}/u.test(text) && parsedOrUndefined(text.trim()) === undefined;
  return { refusal: isPlain ? text : `Blocked by the policy: ${text}` };
}

const CLAUDE: Protocol = { ...answering('Claude Code', nested), block: (reason) => ({ refusal: shown(reason) }) };
const CODEX: Protocol = { name: 'Codex', allow: () => null, block: plainRefusal };
const GEMINI: Protocol = { ...CODEX, name: 'Gemini CLI' };

// Copilot stops at status 2 too, but loses the reason.
const COPILOT = answering('Copilot CLI', flat);
const COPILOT_AS_CLAUDE = answering('Copilot CLI', nested);

const CURSOR: Protocol = {
  name: 'Cursor',
  // With `failClosed`, silence is a failure.
  allow: () => ({ json: { permission: 'allow' } }),
  block: (reason) => ({ json: { permission: 'deny', user_message: reason, agent_message: reason } }),
};

/** For an event that cannot be read: the one refusal that stops them all. */
const UNKNOWN: Protocol = { ...CODEX, name: 'this agent' };

export function protocolOf(event: unknown): Protocol {
  if (typeof event !== 'object' || event === null) return UNKNOWN;
  if ('cursor_version' in event) return CURSOR;
  if ('hook_event_name' in event && event.hook_event_name === 'BeforeTool') return GEMINI;
  if ('turn_id' in event) return CODEX;
  if ('toolName' in event) return COPILOT;
  return 'timestamp' in event && !('tool_use_id' in event) ? COPILOT_AS_CLAUDE : CLAUDE;
}

export function cannotAsk(who: string, reason: string): string {
  return `The policy wants the user's approval, which ${who} cannot ask for: ${reason}\nThe user can do this step themselves, or change the policy to allow it.`;
}

export function replyTo(protocol: Protocol, decision: Verdict['decision'], reason: string, approve: boolean): Reply {
  if (decision === 'allow') return protocol.allow(approve);
  if (decision === 'block') return protocol.block(reason);
  return protocol.ask ? protocol.ask(reason) : protocol.block(cannotAsk(protocol.name, reason));
}
