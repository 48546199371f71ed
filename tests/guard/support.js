import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect } from 'vitest';
import { ROOT } from '../support/cases.js';

export const LAUNCHER = join(ROOT, 'dist', 'cli', 'launch.cjs');
export const ALLOWED = { decision: 'allow', reason: '' };
export const blocked = (part) => ({ decision: 'block', reason: expect.stringContaining(part) });
export const parseLines = (lines) => lines.trimEnd().split('\n').map(JSON.parse);

/** Allows 100 cents in each conversation. */
export const BUDGET = `struct Payment { cents: i64, .. }
struct Earlier { time: i64, action: Payment }
PC budget(action: Payment, history: array<Earlier>) {
  let spent = 0;
  for earlier in history { let spent = spent + earlier.action.cents; }
  if spent + action.cents > 100 { OUTPUT f"BLOCK: {spent} are spent"; }
  OUTPUT "ALLOW";
}`;

/** As `brikc` of ../support/cli.js, but several can run at once. */
export async function launch(args, cwd, stdin) {
  const child = spawn(process.execPath, [LAUNCHER, ...args], { cwd });
  child.stdin.end(stdin);
  const closed = new Promise((resolve) => child.on('close', resolve));
  const [stdout, stderr, status] = await Promise.all([text(child.stdout), text(child.stderr), closed]);
  return { status, stdout, stderr };
}
