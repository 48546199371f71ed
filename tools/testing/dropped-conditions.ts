// `test "…" { 1 == 2; }` must not pass. So where the checker warns that a test throws a bool away, it is asserted.
import { Kind } from '../../vm/values/kinds.js';
import { droppedBy } from '../../compiler/check/warnings/dropped.js';
import { walk } from '../../compiler/check/warnings/nodes.js';
import { builtinsOf } from '../../compiler/modules/library.js';
import type { Analysis } from '../../compiler/options.js';
import type { Call, Expr } from '../../compiler/syntax/ast.js';
import type { Builtin } from '../../compiler/syntax/symbols.js';

/** Changes the tree of the entry file, which no other compile shares. */
export function assertDroppedConditions({ program: { entry }, diagnostics, checked }: Analysis): void {
  const warned = diagnostics.filter(({ code, source }) => code === 'W_UNUSED_RESULT' && source === entry.source);
  const starts = new Set(warned.map(({ span }) => span.start));
  const dropped: Expr[] = [];
  for (const item of starts.size > 0 ? entry.tree.items : []) {
    if (item.kind === 'test') walk(item.body, ({ node }) => droppedBy(node).forEach((value) => dropped.push(value)));
  }
  const conditions = dropped.filter(
    (value) => starts.has(value.start) && (checked?.inference.typeOf(value)?.kinds ?? 0) & Kind.bool,
  );
  const target = builtinsOf(entry).offered.get('assert') as Builtin;
  for (const value of conditions) {
    const span = { start: value.start, end: value.end };
    // Only `false` fails, since a value of unknown type may be no condition at all.
    const test: Expr = {
      ...span,
      kind: 'binary',
      first: { ...value },
      links: [{ ...span, operator: '!=', operand: { ...span, kind: 'bool', value: false } }],
    };
    const message: Expr = { ...span, kind: 'string', value: `${entry.source.textOf(value)} is false` };
    const path = { ...span, module: null, name: { ...span, text: target.name } };
    const call: Call = {
      ...span,
      kind: 'call',
      callee: { ...span, kind: 'name', path, target },
      args: [test, message],
    };
    Object.assign(value, call);
  }
}
