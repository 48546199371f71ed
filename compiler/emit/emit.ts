// The last stage: a resolved program to BIR text (docs/bir.md). It never looks at inferred types and optimises
// nothing, because the self-hosted compiler must give the same bytes.
import type { CompileOptions } from '../options.js';
import type { Program } from '../syntax/symbols.js';
import type { CircuitDecl, EnumDecl, FunctionDecl, StructDecl, VariantTarget } from '../syntax/ast.js';
import { emitCached } from './library-cache.js';
import { requireRoom } from './limit.js';
import { Plan, resolved } from './plan.js';
import { fieldTypes, isRefined, typeText } from './types.js';

/** The REPL passes a plan of its own, which names each type alike in all its entries. */
export function emitProgram(
  { entry }: Program,
  options: Pick<CompileOptions, 'exportAll' | 'tests'> = {},
  plan = new Plan(),
): string {
  const { circuit, items } = entry.tree;
  const publics = items.filter((item) => item.kind === 'function').filter(({ name }) => !name.text.startsWith('_'));
  const tests = options.tests ? items.filter((item) => item.kind === 'test') : [];

  const entryPoint = circuit ? [declareCircuit(plan, circuit)] : [];
  if (!circuit || options.exportAll) for (const each of publics) plan.item(each);
  const testExports = tests.map((test, index) => `export test.${index} ${plan.function(test, `test.${index}`)}`);
  const { declarations, functions } = drain(plan);
  const exports = publics
    .filter((each) => plan.functions.entries.has(each))
    .map((each) => `export ${each.name.text} ${plan.item(each)}`);

  const head = [`bir ${plan.version}`, ...declarations, ...entryPoint, ...exports, ...testExports].join('\n');
  return [`${head}\n`, ...functions, 'end bir\n'].join('\n');
}

/** Writes all queued functions, then all queued types, and again while a type's refinements queue more. */
function drain(plan: Plan): { declarations: string[]; functions: string[] } {
  const [declarations, functions]: string[][] = [[], []];
  let length = 0;
  do {
    for (const [callable, name] of plan.functions.take()) {
      const text = emitCached(plan, callable, name);
      requireRoom((length += text.length));
      functions.push(text);
      if ('isExtern' in callable && callable.isExtern) declarations.push(declareExtern(plan, callable));
    }
    for (const [decl] of plan.types.take()) for (const line of declareType(plan, decl)) declarations.push(line);
  } while (functions.length < plan.functions.entries.size);
  return { declarations, functions };
}

function declareCircuit(plan: Plan, circuit: CircuitDecl): string {
  const inputs = resolved(circuit.frame).parameters.map(({ name }, index) => {
    const declared = circuit.params.at(index);
    return `${name}: ${declared ? typeText(plan, declared.type) : 'string'}`;
  });
  return `circuit ${plan.item(circuit)}(${inputs.join(', ')})`;
}

function declareExtern(plan: Plan, { name, params, returns }: FunctionDecl): string {
  plan.version = 2;
  const typed = params.map(({ name, type }) => `${name.text}: ${typeText(plan, type)}`);
  return `extern ${name.text}(${typed.join(', ')}) -> ${typeText(plan, returns)}`;
}

function declareType(plan: Plan, decl: StructDecl | EnumDecl): string[] {
  const where = (data: StructDecl | VariantTarget): string =>
    fieldTypes(data).some(isRefined) ? ` where ${plan.where(data)}` : '';
  if (decl.kind === 'struct') {
    const fields = decl.fields.map((field) => {
      const typed = `${field.name.text}: ${typeText(plan, field.type)}`;
      return field.default ? `${typed} = ${plan.item(field.default)}` : typed;
    });
    if (decl.isOpen) fields.push('..');
    if (decl.isOpen || decl.fields.some((field) => field.default)) plan.version = 2;
    return [`struct ${plan.type(decl)}(${fields.join(', ')})${where(decl)}`];
  }
  return decl.variants.map((variant) => {
    const target = { owner: decl, variant };
    const fields = variant.fields.map((type) => typeText(plan, type));
    return `variant ${plan.variant(target)}(${fields.join(', ')})${where(target)}`;
  });
}
