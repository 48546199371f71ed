// Runs before each test file, and makes the processes that it starts as cheap as they can be.
import { relative } from 'node:path';
import { takeCoverage } from 'node:v8';
import { afterAll, expect } from 'vitest';

/**
 * These files start hundreds of processes, to try programs rather than commands. Each process would write megabytes of
 * coverage that other tests already give.
 */
const UNCOUNTED_PROCESSES = [
  /^(bench|bootstrap|programs|robustness|runtimes|selfhost|stdlib)\//,
  /^(docs|examples|package|compiler\/catalogue|guard\/agent-policy)\./,
  /^host\/sandbox\/limits\./,
  /^targets\/(js|native|py|rs|wasm32)\./,
  /^verify\/(circuits|programs|soundness)\./,
];

const file = relative(`${import.meta.dirname}/..`, expect.getState().testPath).replaceAll('\\', '/');
if (UNCOUNTED_PROCESSES.some((pattern) => pattern.test(file))) delete process.env.NODE_V8_COVERAGE;

// Reading extra certificates doubles the time that Node takes to start, and only npm needs them.
if (file !== 'package.test.js') delete process.env.NODE_EXTRA_CA_CERTS;

// Vitest kills its workers before Node would write their coverage.
afterAll(() => takeCoverage());
