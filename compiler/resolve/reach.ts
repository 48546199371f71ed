// What an item can reach by name, through functions, closures and refinements, whether or not that code would run.
import type { Related } from '../diagnostics/diagnostic.js';
import type { TypeExpr } from '../syntax/ast.js';
import type { Definition } from '../syntax/symbols.js';
import { innerTypes } from './types.js';

export type Graph = Map<Definition, Definition[]>;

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

export function reachableFrom(roots: readonly Definition[]): Graph {
  const graph: Graph = new Map(roots.map((root) => [root, usesOf(root)]));
  for (const uses of graph.values()) {
    for (const used of uses) if (!graph.has(used)) graph.set(used, usesOf(used));
  }
  return graph;
}

/** The first place where the definition itself names an operation that `isWanted`, or `output`. */
export function placeOfOperation(
  definition: Definition,
  isWanted: (name: string) => boolean,
  message: string,
): Related | undefined {
  if (!('frame' in definition)) return undefined;
  for (const [name, span] of definition.frame?.operations ?? []) {
    if (isWanted(name)) return { source: definition.source, span, message };
  }
  return undefined;
}

/** For each definition that can reach one for which `placeIn` gives a place, such a place. */
export function spread(
  graph: Graph,
  placeIn: (definition: Definition) => Related | undefined,
): Map<Definition, Related> {
  const users: Graph = new Map([...graph.keys()].map((definition) => [definition, []]));
  const places = new Map<Definition, Related>();
  for (const [definition, uses] of graph) {
    for (const used of uses) users.get(used)?.push(definition);
    const place = placeIn(definition);
    if (place) places.set(definition, place);
  }
  for (const [definition, place] of places) {
    for (const user of users.get(definition) ?? []) if (!places.has(user)) places.set(user, place);
  }
  return places;
}

/** Those of the graph that can reach an `OUTPUT`, each with the place of one. */
export function outputsIn(graph: Graph): Map<Definition, Related> {
  return spread(graph, (definition) => placeOfOperation(definition, (name) => name === 'output', 'the `OUTPUT`'));
}
