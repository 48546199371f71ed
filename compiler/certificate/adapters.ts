// The functions that no instruction calls, but that run when data from outside becomes a struct or an enum: its
// refinements and its defaults.
import { adaptersOf, type BirFunction, type Program } from '../../vm/bir/program.js';
import type { Shape } from '../../vm/values/record.js';

/** Without a circuit, a caller may pass any of the program's types. */
export function adaptersAtBoundary({ circuit, externs, functions, shapes }: Program): BirFunction[] {
  if (circuit === undefined) return [...shapes.values()].flatMap(adaptersOf);
  const byType = new Map<string, Shape[]>();
  for (const shape of shapes.values())
    if (byType.get(shape.typeSymbol)?.push(shape) === undefined) byType.set(shape.typeSymbol, [shape]);

  const fetches = functions.some(({ uses }) => uses.some(({ operation }) => operation.name.includes('.HTTP_')));
  const entering = fetches ? [...shapes.values()].filter(({ name }) => name === 'Response') : [];
  const types = [
    ...circuit.inputs.map(({ type }) => type),
    ...externs.map(({ result }) => result),
    ...entering.flatMap(({ fieldTypes }) => fieldTypes),
  ];
  for (const { parts, symbol } of types) {
    for (const part of parts) types.push(part);
    for (const shape of byType.get(symbol) ?? []) {
      entering.push(shape);
      for (const type of shape.fieldTypes) types.push(type);
    }
    byType.delete(symbol);
  }
  return entering.flatMap(adaptersOf);
}
