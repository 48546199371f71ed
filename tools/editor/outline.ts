// The declarations of a file, nested as they are written.
import type { CircuitDecl, Item, Name, SourceTree } from '../../compiler/syntax/ast.js';
import type { Span } from '../../compiler/syntax/source.js';
import { covers } from './symbols.js';

export interface Heading {
  kind: Exclude<Item['kind'], 'import'> | 'circuit' | 'field' | 'variant';
  name: Name;
  /** The whole declaration. */
  span: Span;
  children: Heading[];
}

function members(kind: Heading['kind'], declared: (Span & { name: Name })[]): Heading[] {
  return declared.map((member) => ({ kind, name: member.name, span: member, children: [] }));
}

function headingsOf(item: Item | CircuitDecl, inner: Heading[] = []): Heading[] {
  if (item.kind === 'import') return [];
  const name = item.kind === 'test' ? { ...item.title, text: item.source.textOf(item.title) } : item.name;
  // A new kind of item fails here, since it may have members to list.
  item.kind satisfies 'struct' | 'enum' | 'const' | 'type' | 'function' | 'test' | 'circuit';
  const children =
    item.kind === 'struct'
      ? members('field', item.fields)
      : item.kind === 'enum'
        ? members('variant', item.variants)
        : inner;
  return [{ kind: item.kind, name, span: item, children }];
}

export function outline({ items, circuit }: SourceTree): Heading[] {
  const all = items.flatMap((item) => headingsOf(item));
  if (!circuit) return all;
  const isInside = ({ span }: Heading): boolean => covers(circuit, span.start) && covers(circuit, span.end);
  return [...all.filter((each) => !isInside(each)), ...headingsOf(circuit, all.filter(isInside))].sort(
    (a, b) => a.span.start - b.span.start,
  );
}
