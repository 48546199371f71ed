import { expect, test } from 'vitest';
import { protocolOf, replyTo } from '../../dist/guard/protocols.js';
import { scratch } from '../support/cli.js';
import { launch } from './support.js';

const CLAUDE = { hook_event_name: 'PreToolUse', tool_name: 'Bash', tool_use_id: '1' };
const CODEX = { ...CLAUDE, turn_id: '1' };
const GEMINI = { hook_event_name: 'BeforeTool', timestamp: '2026-01-01T00:00:00Z' };
const COPILOT = { toolName: 'bash', timestamp: 1 };
const COPILOT_AS_CLAUDE = { hook_event_name: 'PreToolUse', timestamp: '2026-01-01T00:00:00Z' };
const CURSOR = { ...CLAUDE, cursor_version: '2' };

const flat = (permissionDecision, permissionDecisionReason = 'why') => ({
  json: { permissionDecision, permissionDecisionReason },
});
const nested = (...args) => ({ json: { hookSpecificOutput: { hookEventName: 'PreToolUse', ...flat(...args).json } } });
const denied = (message) => ({ json: { permission: 'deny', user_message: message, agent_message: message } });
const [ADVICE, ANY] = [expect.stringMatching(/cannot ask for: why\nThe user can/), expect.any(String)];
const PERMITTED = { json: { permission: 'allow' } };

test.each([
  ['Claude Code', CLAUDE, [null, nested('allow', ANY), nested('ask'), { refusal: 'why' }]],
  ['Codex', CODEX, [null, null, { refusal: ADVICE }, { refusal: 'why' }]],
  ['Gemini', GEMINI, [null, null, { refusal: ADVICE }, { refusal: 'why' }]],
  ['Copilot', COPILOT, [null, flat('allow', ANY), flat('ask'), flat('deny')]],
  ['Copilot under PreToolUse', COPILOT_AS_CLAUDE, [null, nested('allow', ANY), nested('ask'), nested('deny')]],
  ['Cursor', CURSOR, [PERMITTED, PERMITTED, denied(ADVICE), denied('why')]],
])('%s gets its own allow, approval, question and block', (_, event, replies) => {
  const cases = [
    ['allow', false],
    ['allow', true],
    ['ask', true],
    ['block', true],
  ];
  expect(cases.map(([decision, approve]) => replyTo(protocolOf(event), decision, 'why', approve))).toEqual(replies);
});

test.each(['403', 'null', '"no"', '{"decision":"allow"}', '\u2003'])(
  'the reason %j still stops Codex and Gemini',
  (reason) => {
    for (const event of [CODEX, GEMINI, undefined])
      expect(replyTo(protocolOf(event), 'block', reason, false).refusal).toMatch(/^Blocked by the policy: /);
  },
);

test('the command gives those replies, and never refuses in silence', async () => {
  const cwd = scratch({ 'p.pcd': 'PC p(action) { OUTPUT action["say"]; }' });
  const hook = (event, say, ...flags) =>
    launch(['guard', 'p.pcd', '--hook', ...flags], cwd, JSON.stringify({ ...event, say }));
  const printed = ({ json }) => ({ status: 0, stdout: `${JSON.stringify(json)}\n`, stderr: '' });
  expect(await hook(CODEX, 'ASK: why')).toEqual({ status: 2, stdout: '', stderr: ADVICE });
  expect(await hook(COPILOT, 'BLOCK: why')).toEqual(printed(flat('deny')));
  expect(await hook(CLAUDE, 'ALLOW', '--approve')).toEqual(printed(nested('allow', 'allowed by the policy')));
  expect(await hook(GEMINI, 'ALLOW', '--help')).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('is blocked'),
  });
});
