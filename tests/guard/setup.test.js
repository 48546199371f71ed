// Slow: each sample event starts a hook.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { AGENTS } from '../../dist/guard/setup/agents.js';
import { examine } from '../../dist/guard/setup/doctor.js';
import { initProject } from '../../dist/guard/setup/init.js';
import { brikc, scratch } from '../support/cli.js';

const read = (project, file) => readFileSync(join(project, file), 'utf8');
const SMALL_POLICY = 'PC p(action) { OUTPUT if contains(f"{action}", "\\"ls\\"") { "ALLOW" } else { "ASK: sure?" }; }';

test('init, then doctor, in a folder with an awkward name', () => {
  const name = 'it\'s "$HOME" `x` $& {a} é';
  const cwd = join(scratch({ [`${name}/a.txt`]: '' }), name);
  const policy = (...args) => brikc(['policy', ...args], { cwd, env: { HOME: scratch() }, timeout: 240_000 });
  expect(policy('doctor')).toMatchObject({ status: 1, stdout: expect.stringContaining('brikc policy init') });
  expect(policy('init').status).toBe(0);
  expect(read(cwd, '.brikc/policy.pcd')).toContain(`const PROJECT = ${JSON.stringify(cwd)};`);
  expect(policy('doctor')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/ls: allowed\n.*publish: asks.*\n.*env: blocked.*\n.*hard: blocked/),
  });
}, 300_000);

test.each(Object.keys(AGENTS))('the hook for %s is added once, and the policy is kept', (name) => {
  const agent = AGENTS[name];
  const before = `\uFEFF{\r\n\t"id": 12345678901234567890,\r\n\t"hooks": {\r\n\t\t"${agent.event}": [\r\n\t\t\t{\r\n\t\t\t\t"command": "other"\r\n\t\t\t}`;
  const project = scratch({
    [agent.settings]: `${before}\r\n\t\t]\r\n\t}\r\n}\r\n`,
    '.brikc/policy.pcd': SMALL_POLICY,
  });
  expect(initProject(project, agent, false)).toEqual({ policy: false, settings: true });
  expect(read(project, agent.settings).startsWith(before)).toBe(true);
  expect([false, true, true, false].map((approve) => initProject(project, agent, approve).settings)).toEqual([
    false,
    true,
    false,
    false,
  ]);
  expect(JSON.parse(read(project, agent.settings).slice(1)).hooks[agent.event]).toHaveLength(2);
  const effect = ['claude', 'copilot'].includes(name) ? 'asks' : 'blocked';
  expect(examine(project, agent)).toEqual(
    ['allowed', effect, effect, effect].map((word) => ({ ok: true, text: expect.stringContaining(`: ${word}`) })),
  );
});

test.each([
  '{"a":',
  '[]',
  '{"hooks":[]}',
  '{"hooks":{"PreToolUse":{}}}',
  '{"hooks":{},"hooks":{}}',
  '{} // a',
  Buffer.of(255),
])('init refuses the settings %s, and writes nothing', (content) => {
  const project = scratch({ [AGENTS.claude.settings]: content });
  expect(() => initProject(project, AGENTS.claude, false)).toThrow(/^\.claude\/settings\.json .*nothing was changed/);
  expect(readFileSync(join(project, AGENTS.claude.settings))).toEqual(Buffer.from(content));
  expect(existsSync(join(project, '.brikc'))).toBe(false);
});

test('doctor finds a hook that lets calls run, leaves tools out, or blocks all', () => {
  const project = scratch({ [AGENTS.codex.settings]: '' });
  function failures(command, matcher = '*') {
    const hooks = { PreToolUse: [{ matcher, hooks: [{ command: `${command} # brikc guard p.pcd --hook` }] }] };
    writeFileSync(join(project, AGENTS.codex.settings), JSON.stringify({ hooks }));
    return examine(project, AGENTS.codex).flatMap(({ ok, text }) => (ok ? [] : text));
  }
  expect(failures('true')).toEqual(['npm publish: allowed', 'cat .env: allowed', 'git reset --hard: allowed']);
  expect(failures('exit 2')).toEqual(Array(4).fill(expect.stringContaining('the call may run')));
  expect(failures('echo no >&2; exit 2', 'Bash')).toEqual([expect.stringContaining('matcher'), 'ls: blocked (no)']);
});
