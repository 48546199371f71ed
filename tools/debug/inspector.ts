// Answers the questions about one stop: its variables, their parts, and expressions.
import type { Module, Variable } from '../../compiler/syntax/symbols.js';
import { UsageError } from '../../host/errors.js';
import { Dict, keysOf, valuesOf } from '../../vm/values/dict.js';
import { Kind } from '../../vm/values/kinds.js';
import { itemsOf, List } from '../../vm/values/list.js';
import { type Rec, shapeOf, slotsOf } from '../../vm/values/record.js';
import type { Value } from '../../vm/values/value.js';
import { MAX_VALUE_TEXT, showValue } from '../repl/show-value.js';
import { typeOfValue } from '../repl/value-type.js';
import type { Evaluator } from './evaluate.js';
import type { Place, Questions, Scope, Shown } from './protocol.js';
import { variablesInSight } from './sites.js';
import type { Call, Tracer } from './tracer.js';

/** Gives the parts from `start` up to `end`. */
type Parts = (start: number, end: number) => Shown[];

const BRIEF_WIDTH = 200;

export function placeOf({ name, site }: Call): Place {
  return { name, path: site.module.source.path, line: site.line };
}

/** Its own, and those that it imports from the user's other files. */
function constantsOf({ own, imported }: Module): string[] {
  const taken = [...imported].map(([name, [{ definition }]]) => [name, definition] as const);
  const constants = [...own, ...taken].filter(
    ([, each]) => each.kind === 'const' && !each.source.id.startsWith('stdlib/'),
  );
  return [...new Set(constants.map(([name]) => name))];
}

export class Inspector implements Pick<Questions, 'scopes' | 'children' | 'evaluate' | 'tasks'> {
  private readonly references: Parts[] = [];

  constructor(
    private readonly tracer: Tracer,
    private readonly evaluator: Evaluator,
  ) {}

  scopes(frame: number): Scope[] {
    const call = this.callAt(frame);
    if (call === undefined) return [];
    const { site, values } = call;
    const bound = variablesInSight(site).filter(({ index }) => values[index] !== undefined);
    const scopeOf = ({ role, captured }: Variable): Scope['name'] =>
      captured ? 'Captured' : role === 'parameter' && site.routine.kind === 'circuit' ? 'Inputs' : 'Locals';
    const scopes: Scope[] = [];
    for (const name of ['Locals', 'Captured', 'Inputs'] as const) {
      const variables = bound.filter((variable) => scopeOf(variable) === name);
      if (variables.length === 0 && name !== 'Locals') continue;
      scopes.push({
        name,
        reference: this.list(variables, (each) => this.show(each.name, values[each.index] as Value)),
      });
    }
    const constants = constantsOf(site.module).filter((name) => !bound.some((variable) => variable.name === name));
    if (constants.length > 0)
      scopes.push({ name: 'Constants', reference: this.list(constants, (name) => this.constant(site.module, name)) });
    return scopes;
  }

  children(reference: number, start = 0, count = Infinity): Shown[] {
    const parts = this.references[reference - 1] as Parts | undefined;
    if (parts === undefined) throw new UsageError('the run has moved on since that value was shown');
    return parts(start, start + count);
  }

  evaluate(text: string, frame: number): Shown {
    return this.show(text, this.evaluator.evaluate(text, this.callAt(frame)), MAX_VALUE_TEXT);
  }

  tasks(): (Place & { task: number })[] {
    const begun = [...this.tracer.stacks].filter(([, stack]) => stack.length > 0);
    return begun
      .map(([task, stack]) => ({ task, ...placeOf(stack[stack.length - 1]) }))
      .sort((a, b) => a.task - b.task);
  }

  /** Undefined where the run has no call, as before its first. */
  private callAt(frame: number): Call | undefined {
    const { stack } = this.tracer;
    if (frame !== 0 && !(frame > 0 && frame < stack.length)) throw new UsageError(`there is no frame ${frame}`);
    return stack.at(-1 - frame);
  }

  private constant(module: Module, name: string): Shown {
    try {
      return this.show(name, this.evaluator.inModule(module, name));
    } catch (thrown) {
      if (!(thrown instanceof UsageError)) throw thrown;
      return { name, value: `<${thrown.message}>`, type: '', reference: 0 };
    }
  }

  private list<T>(things: readonly T[], show: (thing: T, index: number) => Shown): number {
    return this.references.push((start, end) => things.slice(start, end).map((thing, at) => show(thing, start + at)));
  }

  private show(name: string, value: Value, width = BRIEF_WIDTH): Shown {
    const shown = { name, value: showValue(value, width), type: typeOfValue(value) };
    const length = value instanceof List ? value.size : value instanceof Dict ? value.count : undefined;
    const shape = shapeOf(value);
    const hasParts = (length ?? (shape && shape.kind !== Kind.function ? shape.size : 0)) > 0;
    const reference = hasParts ? this.references.push((start, end) => this.partsOf(value, start, end)) : 0;
    return { ...shown, reference, length };
  }

  private partsOf(value: Value, start: number, end: number): Shown[] {
    const keys = value instanceof Dict ? keysOf(value) : undefined;
    const parts =
      value instanceof List ? itemsOf(value) : value instanceof Dict ? valuesOf(value) : slotsOf(value as Rec);
    const nameAt = (at: number): string =>
      keys ? showValue(keys[at], BRIEF_WIDTH) : (shapeOf(value)?.fieldNames[at] ?? `[${at}]`);
    return parts.slice(start, end).map((part, at) => this.show(nameAt(start + at), part));
  }
}
