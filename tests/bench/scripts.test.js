// The sandboxes that are compared do the same work. Nothing here depends on how long anything takes.
import { expect, test } from 'vitest';
import { MONTY_PACKAGE, SANDBOXES } from '../../dist/bench/sandboxes/sandbox.js';
import { hostCalls } from '../../dist/bench/scripts.js';

// Monty is optional, except under CI.
const PEERS = [
  'quickjs-emscripten',
  'wasmoon',
  ...(process.env.CI || MONTY_PACKAGE in SANDBOXES ? [MONTY_PACKAGE] : []),
];

test('the script gives the same in every sandbox, and depends on its seed', async () => {
  const sandboxes = await Promise.all(Object.values(SANDBOXES).map((load) => load()));
  const [ours, ...theirs] = sandboxes.map(({ script, evaluate }) => [0, 1, 999].map((seed) => evaluate(script(seed))));
  expect(new Set(ours).size).toBe(3);
  expect(theirs).toEqual(PEERS.map(() => ours));
});

test('host calls are measured beside each peer, which checks their results', async () => {
  const rows = await hostCalls({ rounds: 1, share: 0.01 });
  expect(rows.filter(({ name }) => name === '100 awaited host calls').map(({ peer }) => peer)).toEqual(PEERS);
});
