// `brikc compile --emit-tests`: the generated cases of a file, and their rendering for the `bir` target.
import { dirname, format, parse, relative, sep } from 'node:path';
import { analyzeSubject } from '../subject.js';
import { isError } from '../../compiler/diagnostics/diagnostic.js';
import type { Program } from '../../compiler/syntax/symbols.js';
import { renderPcdSuite } from '../cases/pcd.js';
import type { TestSuite } from '../cases/suite.js';
import { UsageError } from '../../host/errors.js';
import { readImport } from '../../host/node/sources.js';
import { readPcd, withProgress } from './terminal.js';
import { generateTests } from './verify.js';

export interface Generated {
  readonly suite: TestSuite;
  readonly program: Program;
}

/** For a file that has been compiled. Says on standard error what got no tests. Throws `UsageError` for BIR. */
export async function generateFor(source: string, allowOpen?: boolean): Promise<Generated> {
  const { program, diagnostics } = analyzeSubject(await readPcd(source), { read: readImport, allowOpen });
  const error = diagnostics.find(isError);
  if (error?.code === 'E_TOO_LARGE') throw new UsageError(`cannot generate tests for ${source}: ${error.message}`);
  if (error) throw new UsageError(`${source} cannot be read a second time, to generate its tests`);
  const suite = await withProgress((onProgress) => generateTests(program, { onProgress }));
  for (const note of suite.notes) process.stderr.write(`brikc: note: ${note}\n`);
  return { suite, program };
}

/** `NAME.test.pcd` beside the output, or beside the source if the output is standard output. */
export function pcdTests(
  { suite, program }: Generated,
  source: string,
  output = source,
): { path: string; content: string } {
  const { dir, name } = parse(output);
  const path = format({ dir, name, ext: '.test.pcd' });
  const importPath = (file: string): string => relative(dirname(path), file).replaceAll(sep, '/');
  return { path, content: renderPcdSuite(suite, program, importPath) };
}
