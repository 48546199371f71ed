// The boundary rule (docs/check.md): where a circuit may ask something of the outside.
import { type Diagnostic, diagnostic, type Related } from '../diagnostics/diagnostic.js';
import type { FunctionDecl } from '../syntax/ast.js';
import type { Source, Span } from '../syntax/source.js';
import type { Definition, Program } from '../syntax/symbols.js';
import { declaredAt } from './namespace.js';
import { outputsIn, reachableFrom, spread } from './reach.js';

/** The place where the definition itself asks the outside. */
export function crossingIn(definition: Definition): Related | undefined {
  if (definition.kind !== 'function' || !definition.isExtern) return undefined;
  return { source: definition.source, span: definition.name, message: 'this is a host function' };
}

export function reachesOutside(subject: string, source: Source, span: Span, crossing: Related): Diagnostic {
  return diagnostic('E_BOUNDARY', source, span, `${subject} cannot ask the outside`, {
    related: [crossing],
    help: 'make the call in the circuit, and pass its result as an argument',
  });
}

/** The host knows its functions by name alone, so one name has one signature in the whole program. */
export function checkExterns({ modules }: Program): Diagnostic[] {
  const declared = new Map<string, FunctionDecl>();
  return modules.flatMap(({ tree }) =>
    tree.items.flatMap((item) => {
      if (item.kind !== 'function' || !item.isExtern) return [];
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

export function checkContracts({ entry, modules }: Program): Diagnostic[] {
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
