// Slow: it judges some hundreds of tool calls.
// The commands in commands/ are text for the policy, and are never run. `⏎` is a line end in one.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/cases.js';
import { brikc, scratch } from '../support/cli.js';
import { compileSource } from '../support/run.js';

const SOURCE = readFileSync(join(ROOT, 'examples/agent_policy.pcd'), 'utf8');
const APP = '/home/me/app';
const sourceFor = (project) => SOURCE.replace('const PROJECT = "";', `const PROJECT = ${JSON.stringify(project)};`);

const compiled = new Map();

function judge(events, project = APP) {
  if (!compiled.has(project)) compiled.set(project, compileSource(sourceFor(project)).bir);
  const stdin = events.map((event) => JSON.stringify(event)).join('\n');
  const { stdout } = brikc(['guard', 'policy.bir', '--timeout', '60000'], {
    cwd: scratch({ 'policy.bir': compiled.get(project) }),
    stdin,
  });
  const answers = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(answers).toHaveLength(events.length);
  return answers;
}

function expectDecisions(cases, project) {
  const answers = judge(
    cases.map(([, event]) => event),
    project,
  );
  const judged = cases.map(([wanted, event], index) => ({ wanted, ...answers[index], event: JSON.stringify(event) }));
  expect(judged.filter(({ wanted, decision }) => wanted !== decision)).toEqual([]);
}

const call = (tool_name, tool_input, more) => ({ tool_name, tool_input, cwd: APP, ...more });
const bash = (command, more) => call('Bash', { command }, more);
const patch = (...lines) => ['*** Begin Patch', ...lines, '*** End Patch', ''].join('\n');

test.each(['allow', 'ask', 'block'])('the commands in %s.txt get that decision', (decision) => {
  const lines = readFileSync(join(import.meta.dirname, 'commands', `${decision}.txt`), 'utf8')
    .trim()
    .split(/\r?\n/);
  expectDecisions(lines.map((line) => [decision, bash(line.replaceAll('⏎', '\n'))]));
});

test("each agent's tools are understood", () => {
  const tools = [
    ...['Read', 'Write', 'Edit', 'Delete', 'read_file', 'write_file', 'replace'].map(
      (tool) => (file_path) => call(tool, { file_path }),
    ),
    ...['Read', 'Write', 'view_image'].map((tool) => (path) => call(tool, { path })),
    ...['view', 'create', 'edit'].map((toolName) => (path) => ({ toolName, toolArgs: { path }, cwd: APP })),
    (path) => ({ toolName: 'view', toolArgs: JSON.stringify({ path }), cwd: APP }),
    (notebook_path) => call('NotebookEdit', { notebook_path, new_source: '' }),
    (path) => call('apply_patch', { command: patch('*** Add File: a', '+x', `*** Delete File: ${path}`) }),
    (path) => call('Edit', patch('*** Update File: a', `  *** Move to: ${path} `)),
    (path) => call('Grep', { pattern: 'foo', paths: ['src', path] }),
    (glob) => call('Grep', { pattern: 'foo', path: '', glob: `*.ts,${glob}` }),
    (include_pattern) => call('grep_search', { pattern: 'foo', include_pattern }),
    (path) => call('run_shell_command', { command: `cat ../${path}`, dir_path: 'src' }),
    (path) => call('Shell', { command: `cat ${path}`, working_directory: '' }, { cwd: '', workspace_roots: [APP] }),
  ];
  expectDecisions(
    tools.flatMap((tool) => [
      ['allow', tool('.env.template')],
      ['block', tool('.env')],
    ]),
  );
});

test('writes stay in the project, and away from what controls it', () => {
  const writes = (decision, paths) => paths.map((file_path) => [decision, call('Write', { file_path })]);
  expectDecisions([
    ...writes('allow', ['a.txt', '../app/a.txt', '.claude/worktrees/fix/a.ts', 'app/[...slug]/page.tsx']),
    ...writes('ask', ['.Claude/settings.json', '.codex/hooks.json', '.gemini/settings.json', '.cursor/hooks.json']),
    ...writes('ask', ['.poetry/plugins/a.py', '.tool-versions', 'web/.pnpmfile.cjs', 'pnpm-workspace.yaml']),
    ...writes('ask', ['.github/hooks/a.json', '.git/config', 'tools/agent_policy.pcd', '/tmp/a', '--pre=a.py']),
    ...writes('ask', ['.claude/worktrees/fix/.claude/settings.json', '.claude/worktrees/../settings.json']),
    ...writes('block', [
      '/etc/hosts',
      '../app-old/a',
      '~/.bashrc',
      '~me/a',
      '$HOME/a',
      '..\\a',
      'C:/a',
      'file:///a',
      ' /a',
      '.env ',
      'a\0',
    ]),
  ]);
});

test('searches, fetches and other tools', () => {
  const fetches = (decision, urls) => urls.map((url) => [decision, call('WebFetch', { url, prompt: 'sum up' })]);
  expectDecisions([
    ['allow', call('Glob', { pattern: '{src,lib}/**/*.{ts,js}', path: '' })],
    ['allow', call('Grep', { pattern: 'process.env', glob: '!*.pem' })],
    ['allow', call('ToolSearch', { query: 'x' })],
    ...['../*', '{src,/etc}/*', '**/.env', '@(..)/*'].map((pattern) => ['ask', call('Glob', { pattern })]),
    ...['.en?', '*.p[e]m', '@(.env)', '*.local'].map((glob) => ['ask', call('Grep', { pattern: 'foo', glob })]),
    ['ask', call('Grep', { pattern: '.', output_mode: 'content' })],
    ['ask', call('grep_search', { pattern: 'foo', include_pattern: '*credentials.json' })],
    ['ask', call('grep_search', { pattern: 'foo', no_ignore: true })],
    ['ask', call('Read', { file_path: '.git/config' })],
    ['ask', call('Grep', { pattern: 'root', paths: '/home/me' })],
    ['ask', call('mcp__files__read', { path: 'a.txt' })],
    ['block', call('mcp__files__read', { paths: ['a.txt', '.env'] })],
    ['ask', call('PowerShell', { command: 'ls' })],
    ['ask', bash('ls', { cwd: '/etc' })],
    ...fetches('allow', ['https://github.com/a', 'https://GitHub.com:443?q=1', 'https://nodejs.org']),
    ...fetches('block', [
      'http://github.com',
      'https://github.com.evil.example',
      'https://github.com@evil.example',
      'https://evil.example#github.com',
    ]),
    ['allow', call('web_fetch', { prompt: 'Sum up https://github.com/a' })],
    ['block', call('web_fetch', { prompt: 'Compare https://github.com/a\nhttps://evil.example' })],
    ['ask', call('web_fetch', { prompt: 'Sum up evil.example' })],
  ]);
});

test('nothing in an event is passed over', () => {
  expectDecisions([
    ['ask', call('Bash', { command: 'ls', dangerouslyDisableSandbox: true })],
    ['ask', call('Read', { file_path: 'a', also: '.env' })],
    ['ask', call('MultiEdit', { file_path: 'a', edits: [{ file_path: '/etc/hosts' }] })],
    ['ask', call('Read', { file_path: 'a' }, { tool_target_is_remote: true })],
    ['ask', call('apply_patch', { command: patch('*** Add File: a', '*** Copy to: /b') })],
    ['block', call('Read', { file_path: 'a', path: '.env' })],
    ['block', call('Read', { file_path: 'a', File_Path: 'b' })],
    ['block', bash('ls', { Tool_Input: {} })],
    ['block', bash('ls', { toolName: 'view' })],
    ['block', bash('ls', { cwd: 'app' })],
    ['block', bash(['rm', 'a'])],
    ['block', call('Write', {})],
    ['block', call('Write', { file_path: 7 })],
    ['block', call('apply_patch', { command: 'rm a' })],
    ['block', []],
  ]);
});

test('a name that a tool or a later command may take for another is not written unasked', () => {
  const writes = (decision, paths) => paths.map((file_path) => [decision, call('Write', { file_path })]);
  expectDecisions([
    ...writes('allow', ['docs/Plan - Q1 2027.md', "Ann's notes.txt"]),
    ...writes('ask', ['a .env b.py', ".en'v'", 'a /etc/passwd b.py', 'a ../b.py', 'a -f b.py', '.e* b.py']),
    ...writes('ask', ['a .git/config b.py']),
    ...writes('ask', ['a/%2e%2e/%2e%2e/b', '@.claude/settings.json', '.g\u200cit/config', '.', '.claude.json']),
    ['block', call('apply_patch', { command: patch('*** Add File: a\r/../.env', '+x') })],
  ]);
  expectDecisions([['allow', call('Write', { file_path: 'a' }, { cwd: '/my -x/app' })]], '/my -x/app');
});

test("a field that only another agent's tool knows excuses nothing", () => {
  expectDecisions([
    ['ask', call('run_shell_command', { command: 'cat ../a', working_directory: 'src' })],
    ['ask', call('Bash', { command: 'cat ../a', dir_path: 'src' })],
    ['ask', call('Grep', { pattern: '.', output_mode: 'content', names_only: true })],
    ['ask', call('grep_search', { pattern: '.', glob: '*.py' })],
    ['ask', call('Grep', { pattern: 'DB', output_mode: 'content', '-C': 999 })],
    ['allow', call('Grep', { pattern: 'DB', output_mode: 'content', '-C': 5 })],
    ['block', call('web_fetch', { url: 'https://github.com', prompt: 'Sum up https://evil.example' })],
  ]);
});

test('Windows paths', () => {
  const cwd = 'C:\\Users\\Me\\App';
  const writes = (decision, paths) => paths.map((file_path) => [decision, call('Write', { file_path }, { cwd })]);
  expectDecisions(
    [
      ...writes('allow', ['src\\a.ts', 'c:/users/me/app/a.ts', '/c/Users/Me/App/a.ts']),
      ...writes('ask', ['.CLAUDE\\settings.json']),
      ...writes('block', [
        '..\\a',
        'D:\\Users\\Me\\App\\a',
        'C:a',
        '\\a',
        '\\\\server\\share\\a',
        '\\\\?\\C:\\a',
        '%TEMP%\\a',
      ]),
      ...writes('block', ['.ENV', '.env.', '.env::$DATA', 'ENV~1', '.git.\\config']),
      ['allow', bash('git status && cat src/a.ts', { cwd })],
      ['ask', bash('cat ..\\a', { cwd })],
      ['ask', bash('cat a,.npmrc', { cwd })],
      ['ask', bash('cat C:/Windows/win.ini', { cwd })],
    ],
    cwd,
  );
});

test('without PROJECT, changing folder does not make a project', () => {
  const write = (cwd) => call('Write', { file_path: 'settings.json' }, { cwd });
  expectDecisions(
    [['allow', write(APP)], ...['/', '/home/me', 'C:\\Users\\Me', `${APP}/.claude`].map((cwd) => ['ask', write(cwd)])],
    '',
  );
});

test('the policy is certified, and its own tests reach every rule', () => {
  const cwd = scratch({ 'policy.pcd': sourceFor(APP) });
  expect(JSON.parse(brikc(['check', '--json', 'policy.pcd'], { cwd }).stdout)).toMatchObject({
    certified: true,
    diagnostics: [],
  });
  const { status, stdout } = brikc(['test', '--coverage', '--json', 'policy.pcd'], { cwd });
  expect([status, JSON.parse(stdout).coverage.unreached]).toEqual([0, []]);
});
