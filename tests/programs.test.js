import { test } from 'vitest';
import { listCases } from './support/cases.js';
import { checkExpectations } from './support/run.js';

for (const { name, source, path } of listCases()) test(name, () => checkExpectations(source, path));
