// The library functions that a form of the language calls without an import.
import { loadProgram } from '../modules/load.js';
import { resolveProgram } from '../resolve/resolve.js';
import type { FunctionDecl } from '../syntax/ast.js';
import type { Body } from './body.js';
import { instruction, type Operand } from './writer.js';

const MODULES = { format_value: 'stdlib/fmt.pcd', range: 'stdlib/array.pcd' };

type Implied = keyof typeof MODULES;

const found = new Map<Implied, FunctionDecl>();

export function forgetImplied(): void {
  found.clear();
}

/** Library modules are shared between compiles, so this is the same function that an import gives. */
function find(name: Implied): FunctionDecl {
  const { program } = loadProgram({ path: 'implied.pcd', content: `import "${MODULES[name]}" { ${name} };` });
  resolveProgram(program);
  return program.entry.imported.get(name)?.[0].definition as FunctionDecl;
}

export function emitImpliedCall(body: Body, at: number, name: Implied, operands: readonly Operand[]): Operand {
  const callee = found.get(name) ?? find(name);
  found.set(name, callee);
  return body.assign(at, instruction(`call ${body.plan.item(callee)}`, operands));
}
