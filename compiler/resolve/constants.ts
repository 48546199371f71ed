// A constant is worked out when it is first used, so it must not matter when that is: it may reach no effect, and not
// itself.
import { OPERATIONS } from '../../vm/operations/table.js';
import { type Diagnostic, diagnostic } from '../diagnostics/diagnostic.js';
import { ownModules } from '../modules/library.js';
import type { ConstDecl } from '../syntax/ast.js';
import { withDefaults } from '../syntax/items.js';
import { crossingIn, reachesOutside } from './boundary.js';
import { HALT_MONOMER } from './monomers.js';
import type { Definition, Program } from '../syntax/symbols.js';
import { type Graph, placeOfOperation, reachableFrom, spread } from './reach.js';

export function checkConstants(program: Program): Diagnostic[] {
  const constants: ConstDecl[] = [];
  for (const { tree } of ownModules(program))
    for (const item of withDefaults(tree.items)) if (item.kind === 'const') constants.push(item);
  if (constants.length === 0) return [];
  const graph = reachableFrom(constants);
  const effects = spread(graph, (definition) => placeOfOperation(definition, isEffect, 'the effect'));
  const crossings = spread(graph, crossingIn);
  const suspects = afterCycles(graph);
  return constants.flatMap((constant) => {
    const { source, name } = constant;
    const crossing = crossings.get(constant);
    if (crossing) return reachesOutside(`the constant \`${name.text}\``, source, name, crossing);
    const effect = effects.get(constant);
    if (effect) {
      const help = 'make it a function, or compute it with `let` in the circuit';
      return diagnostic('E_CONST', source, name, `the constant \`${name.text}\` has an effect`, {
        related: [effect],
        help,
      });
    }
    if (!suspects.has(constant) || !reachesItself(graph, constant)) return [];
    const help = 'give it a value that does not lead back to it';
    return diagnostic('E_CONST', source, name, `the constant \`${name.text}\` depends on itself`, { help });
  });
}

function isEffect(name: string): boolean {
  return name === 'output' || name === HALT_MONOMER || Boolean(OPERATIONS.get(name)?.effects.length);
}

/** What is left after peeling off all that nothing uses. Searching only from there keeps long chains linear. */
function afterCycles(graph: Graph): Set<Definition> {
  const userCounts = new Map<Definition, number>();
  for (const used of [...graph.values()].flat()) userCounts.set(used, (userCounts.get(used) ?? 0) + 1);
  const peeled = [...graph.keys()].filter((definition) => !userCounts.has(definition));
  for (const definition of peeled) {
    for (const used of graph.get(definition) ?? []) {
      const left = (userCounts.get(used) ?? 0) - 1;
      if (left > 0) userCounts.set(used, left);
      else if (userCounts.delete(used)) peeled.push(used);
    }
  }
  return new Set(userCounts.keys());
}

function reachesItself(graph: Graph, constant: ConstDecl): boolean {
  const seen = new Set(graph.get(constant));
  for (const definition of seen) for (const used of graph.get(definition) ?? []) seen.add(used);
  return seen.has(constant);
}
