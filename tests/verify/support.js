// One solver for each test file.
import { afterAll } from 'vitest';
import { PLATFORM } from '../../dist/host/node/platform.js';
import { SolverProcess } from '../../dist/verify/node/solver-process.js';
import { verifySource } from '../../dist/verify/verify.js';

export const platform = PLATFORM;

export function sharedTools() {
  const solver = new SolverProcess();
  afterAll(() => solver.close());
  return { solver: solver.solve, platform };
}

/** The time is generous, so that a busy machine changes no verdict. */
export function verifyText(tools, content, options = {}) {
  return verifySource({ path: 'case.pcd', content }, tools, { timeout: 60_000, ...options });
}

export const obligationsOf = ({ functions }) => functions.flatMap(({ obligations }) => obligations);
