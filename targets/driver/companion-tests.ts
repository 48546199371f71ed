import { format, parse } from 'node:path';
import type { TestSuite } from '../../verify/cases/suite.js';
import { UsageError } from '../../host/errors.js';
import type { Job, OutputFile } from './target.js';

/**
 * With `--emit-tests`, a test file beside the output, which it imports. `nameOf` gets the output's name without its
 * extension, and `render` the whole name.
 */
export function companionTests(
  { tests, output }: Job,
  nameOf: (name: string) => string,
  render: (suite: TestSuite, file: string) => string,
): OutputFile[] {
  if (tests === undefined) return [];
  if (output === undefined)
    throw new UsageError('--emit-tests cannot go with -o - for this target, since the tests import the output');
  const { dir, name, base } = parse(output);
  return [{ path: format({ dir, base: nameOf(name) }), content: render(tests.suite, base) }];
}
