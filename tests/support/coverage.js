import { takeCoverage } from 'node:v8';
import { afterAll } from 'vitest';

// Vitest kills its workers before Node would write their coverage.
afterAll(() => takeCoverage());
