import { expect, onTestFinished, test, vi } from 'vitest';
import { Pool } from '../../../dist/host/pool/pool.js';

const LONG = 200_000;

function start(options) {
  const script = new URL('./worker.js', import.meta.url);
  const pool = new Pool({ script, size: 1, queue: 2, heapMegabytes: 32, ...options });
  onTestFinished(() => pool.close());
  return pool;
}

const reasonOf = (job) => job.catch(({ reason }) => reason);
const hasEnded = (pid) => vi.waitFor(() => expect(() => process.kill(pid, 0)).toThrow(), { timeout: LONG });

test('a process is used again, after a job that throws too, and has no environment', async () => {
  const pool = start();
  const pid = await pool.run('pid', LONG);
  await expect(pool.run('throw', LONG)).rejects.toThrow('no good');
  expect(await pool.run('env', LONG)).not.toContain('PATH');
  expect(await pool.run('pid', Infinity)).toBe(pid);
});

test.each([
  ['spin', 50, 'time'],
  ['hoard', LONG, 'memory'],
  ['exit', LONG, 'failed'],
])('a job that does %s loses its process, and the next in line gets a new one', async (job, milliseconds, reason) => {
  const pool = start();
  const pid = await pool.run('pid', LONG);
  const [first, next] = await Promise.all([reasonOf(pool.run(job, milliseconds)), pool.run('pid', LONG)]);
  expect(first).toBe(reason);
  expect(next).not.toBe(pid);
  await hasEnded(pid);
});

test('the queue is bounded, and a cancelled job gives up its place', async () => {
  const pool = start();
  const [running, waiting] = [new AbortController(), new AbortController()];
  const jobs = [pool.run('wait', LONG, running.signal), pool.run('spin', LONG, waiting.signal), pool.run('pid', LONG)];
  const reasons = jobs.map(reasonOf);
  expect(await reasonOf(pool.run('pid', LONG))).toBe('busy');
  waiting.abort();
  reasons.push(pool.run('pid', LONG));
  running.abort();
  expect(await Promise.all(reasons)).toEqual(['cancelled', 'cancelled', expect.any(Number), expect.any(Number)]);
});

test('a job that is too deep to hand over fails alone, also from the queue', async () => {
  const pool = start();
  let deep = [];
  for (let depth = 0; depth < 100_000; depth++) deep = [deep];
  const [pid, reason, next] = await Promise.all(['pid', deep, 'pid'].map((job) => reasonOf(pool.run(job, LONG))));
  expect([reason, next]).toEqual(['failed', pid]);
});

test('closing ends busy and idle processes, and refuses further jobs', async () => {
  const pool = start({ size: 2 });
  const pids = await Promise.all([pool.run('pid', LONG), pool.run('pid', LONG)]);
  const spinning = reasonOf(pool.run('spin', LONG));
  pool.close();
  expect([await spinning, await reasonOf(pool.run('pid', LONG))]).toEqual(['cancelled', 'cancelled']);
  await Promise.all(pids.map(hasEnded));
});
