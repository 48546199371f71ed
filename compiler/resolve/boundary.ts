// The boundary rule (docs/check.md): where a circuit may ask something of the outside.
import { operationNamed } from '../../vm/operations/table.js';
import { ANY } from '../../vm/values/kinds.js';
import { type Diagnostic, diagnostic, insert, type Related, safeFix, suggestedFix } from '../diagnostics/diagnostic.js';
import { ownModules } from '../modules/library.js';
import type { FunctionDecl, MonomerCall, TypeExpr } from '../syntax/ast.js';
import type { Source, Span } from '../syntax/source.js';
import type { Definition, Program } from '../syntax/symbols.js';
import type { Context } from './context.js';
import { isBoundaryMonomer } from './monomers.js';
import { declaredAt } from './namespace.js';
import { outputsIn, placeOfOperation, reachableFrom, spread } from './reach.js';
import { innerTypes } from './types.js';

const SCALARS = new Set(['i64', 'f64', 'bool', 'string']);
const PASS_IT_ON = 'make the call in the circuit, and pass its result as an argument';

/** The place where the definition itself asks the outside. */
export function crossingIn(definition: Definition): Related | undefined {
  if (definition.kind === 'function' && definition.isExtern) {
    return { source: definition.source, span: definition.name, message: 'this is a host function' };
  }
  return placeOfOperation(definition, isBoundaryMonomer, 'this is an Extended monomer');
}

function isMarked({ annotations }: FunctionDecl): boolean {
  return annotations.some(({ name }) => name.text === 'boundary');
}

/** Judges where a monomer from MC_80 on stands. Constants are judged later, with all that they reach. */
export function checkCrossing(context: Context, call: MonomerCall, operation: string, isChecked: boolean): void {
  const { names, routine } = context;
  const head = { start: call.start, end: call.name.end };
  if (names.module.isLibrary) return;
  if (context.inContract) {
    names.report('E_BOUNDARY', head, 'a contract or refinement cannot ask the outside', { help: PASS_IT_ON });
  } else if (routine.kind === 'function' && !isMarked(routine)) {
    const { source, start, name, returns } = routine;
    const indent = /^[ \t]*/.exec(source.lineText(source.lineAt(start)))?.[0] ?? '';
    names.report('E_BOUNDARY', head, `\`${name.text}\` calls \`${operation}\`, so it must be marked \`@boundary\``, {
      help: returns ? null : 'a `@boundary` function also declares its result type',
      fixes: [(returns ? safeFix : suggestedFix)('add `@boundary`', insert(start, `@boundary\n${indent}`))],
    });
  } else if (routine.kind === 'circuit' && !isChecked && operationNamed(operation).signatures[0].result === ANY) {
    names.report('E_BOUNDARY', head, `what \`${operation}\` gives must go straight into a \`let\` with a type`, {
      help: `write \`let value: Type = ${operation}(…);\`, or call it in a \`@boundary\` function`,
    });
  }
}

/** Whether a value can pass the check of this type with a part that nothing was asked of. */
export function holdsAny(result: TypeExpr): boolean {
  const types = new Set<TypeExpr | null>([result]);
  for (const type of types) {
    if (type === null || type.kind === 'function') return true;
    const target = type.kind === 'named' ? type.target : null;
    const inner: (TypeExpr | null)[] = [...innerTypes(type)];
    if (target?.kind === 'primitive' && inner.length === 0 && !SCALARS.has(target.name)) return true;
    if (target?.kind === 'type') inner.push(target.base);
    if (target?.kind === 'struct') for (const field of target.fields) inner.push(field.type);
    if (target?.kind === 'enum') for (const { fields } of target.variants) inner.push(...fields);
    for (const each of inner) types.add(each);
  }
  return false;
}

function checkResult({ source, name, returns }: FunctionDecl): Diagnostic[] {
  if (returns && !holdsAny(returns)) return [];
  const [needs, help] = returns
    ? ['a result type without `any`', 'a function, a bare `array` or `map`, and a field without a type count as `any`']
    : ['a result type', 'what it brings in is checked against that type; write `-> ()` if it gives nothing'];
  return [
    diagnostic('E_BOUNDARY', source, returns ?? name, `the \`@boundary\` function \`${name.text}\` needs ${needs}`, {
      help,
    }),
  ];
}

export function reachesOutside(subject: string, source: Source, span: Span, crossing: Related): Diagnostic {
  return diagnostic('E_BOUNDARY', source, span, `${subject} cannot ask the outside`, {
    related: [crossing],
    help: PASS_IT_ON,
  });
}

/** Checks each function that asks the outside itself. The host knows one by name alone, so a name has one signature. */
export function checkBoundaries(program: Program): Diagnostic[] {
  const declared = new Map<string, FunctionDecl>();
  return ownModules(program).flatMap(({ tree, isLibrary }) =>
    tree.items.flatMap((item) => {
      if (item.kind !== 'function' || (isLibrary && !item.isExtern) || !crossingIn(item)) return [];
      if (!item.isExtern) return checkResult(item);
      const { source, name } = item;
      const first = declared.get(name.text) ?? item;
      declared.set(name.text, first);
      if (first === item) return [];
      return diagnostic('E_DUPLICATE', source, name, `the host function \`${name.text}\` is declared in two files`, {
        related: declaredAt(first),
        help: 'declare it in one file, and import it from there',
      });
    }),
  );
}

/** Refinements also run before the circuit has its inputs, and an `ensures` that ended the run would escape itself. */
function escapesEnsures(source: Source, span: Span, output: Related | undefined): Diagnostic {
  const message = 'a contract or refinement cannot reach `OUTPUT` when the circuit has an `ensures`';
  return diagnostic('E_SYNTAX', source, span, message, {
    related: output ? [output] : [],
    help: 'give `false` instead',
  });
}

export function checkContracts(program: Program): Diagnostic[] {
  const { entry } = program;
  const modules = ownModules(program).filter(({ contractUses }) => contractUses.length > 0);
  if (modules.length === 0) return [];
  const named = modules.flatMap(({ contractUses }) =>
    contractUses.flatMap(({ used }) => (used === 'output' ? [] : used)),
  );
  const graph = reachableFrom(named);
  const crossings = spread(graph, crossingIn);
  const outputs = entry.tree.circuit?.ensures.length ? outputsIn(graph) : null;
  return modules.flatMap(({ source, contractUses }) =>
    contractUses
      .toSorted((a, b) => a.span.start - b.span.start)
      .flatMap(({ used, span }) => {
        if (used === 'output') return outputs ? escapesEnsures(source, span, undefined) : [];
        const [crossing, output] = [crossings.get(used), outputs?.get(used)];
        if (crossing) return reachesOutside('a contract or refinement', source, span, crossing);
        return output ? escapesEnsures(source, span, output) : [];
      }),
  );
}
