// A constant is worked out when it is first used, so it must not matter when that is: it may reach no effect, and not
// itself. "Reach" means by name, through functions, closures and refinements, whether or not that code would run.
import { OPERATIONS } from '../../vm/operations/table.js';
import { type Diagnostic, diagnostic, type Related } from '../diagnostics/diagnostic.js';
import type { ConstDecl, TypeExpr } from '../syntax/ast.js';
import { HALT_MONOMER } from './monomers.js';
import type { Definition, Program } from '../syntax/symbols.js';
import { innerTypes } from './types.js';

type Graph = Map<Definition, Definition[]>;

export function checkConstants({ modules }: Program): Diagnostic[] {
  const constants = modules.flatMap(({ tree }) => tree.items.filter((item) => item.kind === 'const'));
  const graph = reachableFrom(constants);
  const effects = spreadEffects(graph);
  const suspects = afterCycles(graph);
  return constants.flatMap((constant) => {
    const { source, name } = constant;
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

function declarationsIn(type: TypeExpr | null): Definition[] {
  if (!type) return [];
  const named = type.kind === 'named' && type.target?.kind === 'type' ? [type.target] : [];
  return [...named, ...innerTypes(type).flatMap(declarationsIn)];
}

function usesOf(definition: Definition): Definition[] {
  if (definition.kind === 'struct') return definition.fields.flatMap(({ type }) => declarationsIn(type));
  if (definition.kind === 'enum') return definition.variants.flatMap(({ fields }) => fields.flatMap(declarationsIn));
  return definition.kind === 'builtin' ? [] : [...(definition.frame?.uses ?? [])];
}

function reachableFrom(roots: readonly Definition[]): Graph {
  const graph: Graph = new Map(roots.map((root) => [root, usesOf(root)]));
  for (const uses of graph.values()) {
    for (const used of uses) if (!graph.has(used)) graph.set(used, usesOf(used));
  }
  return graph;
}

function ownEffect(definition: Definition): Related | undefined {
  if (!('frame' in definition)) return undefined;
  for (const [name, span] of definition.frame?.operations ?? []) {
    if (name === 'output' || name === HALT_MONOMER || OPERATIONS.get(name)?.effects.length) {
      return { source: definition.source, span, message: 'the effect' };
    }
  }
  return undefined;
}

/** For each definition that can reach an effect, the place of one. */
function spreadEffects(graph: Graph): Map<Definition, Related> {
  const users: Graph = new Map([...graph.keys()].map((definition) => [definition, []]));
  const effects = new Map<Definition, Related>();
  for (const [definition, uses] of graph) {
    for (const used of uses) users.get(used)?.push(definition);
    const effect = ownEffect(definition);
    if (effect) effects.set(definition, effect);
  }
  for (const [definition, effect] of effects) {
    for (const user of users.get(definition) ?? []) if (!effects.has(user)) effects.set(user, effect);
  }
  return effects;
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
