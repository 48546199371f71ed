// The targets that go through C.
import { format, parse } from 'node:path';
import { functionsOf, lackOfC, lackOfWasi, translateToC } from '../c/translate.js';
import { refusalsIn } from '../unit.js';
import { UsageError } from '../../host/errors.js';
import { buildC, NATIVE, WASI } from './c-compiler.js';
import type { Job, Product } from './target.js';

export async function throughC(job: Job, target: 'c' | 'native' | 'wasm32'): Promise<Product> {
  const unit = await job.unit();
  const suite = job.tests?.suite;
  if (unit.program.circuit === undefined && (target !== 'c' || suite === undefined))
    throw new UsageError(`${job.source} has no circuit to compile: add one, as in PC main { OUTPUT "hello"; }`);
  const functions = functionsOf(unit, suite);
  const refusals = refusalsIn(functions, target, target === 'wasm32' ? lackOfWasi(unit) : lackOfC(unit));
  if (refusals.length > 0) return { refusals };
  const { source, tests } = translateToC(unit, suite);
  const content = target === 'c' ? source : buildC(source, functions, target === 'native' ? NATIVE : WASI);
  if (suite === undefined) return { content };
  const { dir, name, base } = parse(job.output ?? job.source);
  const included = target === 'c' && job.output !== undefined ? base : undefined;
  return { content, companions: [{ path: format({ dir, name, ext: '.test.c' }), content: tests(included) }] };
}
