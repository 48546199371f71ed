// The targets that go through C.
import { lackOfC, lackOfWasi } from '../../compiler/targets/c/operations.js';
import { translateToC } from '../../compiler/targets/c/translate.js';
import { functionsOfCircuit, refusalsIn } from '../../compiler/targets/unit.js';
import { UsageError } from '../errors.js';
import { buildC, NATIVE, WASI } from './c-compiler.js';
import type { Job, Product } from './target.js';

export async function throughC(job: Job, target: 'c' | 'native' | 'wasm32'): Promise<Product> {
  const unit = await job.unit();
  if (unit.program.circuit === undefined)
    throw new UsageError(`${job.source} has no circuit to compile: add one, as in PC main { OUTPUT "hello"; }`);
  const functions = functionsOfCircuit(unit);
  const refusals = refusalsIn(functions, target, target === 'wasm32' ? lackOfWasi : lackOfC);
  if (refusals.length > 0) return { refusals };
  const source = translateToC(unit);
  return { content: target === 'c' ? source : buildC(source, functions, target === 'native' ? NATIVE : WASI) };
}
