// Finds values that are worked out and thrown away: `xs.push(x);`, which changes `xs` in other languages, or a decision
// without its `OUTPUT`. A call counts only if giving a value is all that it can do.
import { operationNamed } from '../../../vm/operations/table.js';
import { givesChangedCopy } from '../../../vm/operations/traits.js';
import { Kind } from '../../../vm/values/kinds.js';
import { type Fix, insert, replace, suggestedFix } from '../../diagnostics/diagnostic.js';
import type { Expr, FunctionDecl } from '../../syntax/ast.js';
import { isUnitLiteral, type NamedRoutine } from '../routines.js';
import { select } from '../types/type.js';
import { isDecision } from './decisions.js';
import type { Inspection } from './inspection.js';
import {
  bare,
  endsOf,
  invocationOf,
  invocationsIn,
  isInside,
  knownName,
  type Node,
  type Place,
  resultsOf,
  walk,
} from './nodes.js';
import { reachedFrom } from './reach.js';

const LIBRARY_COPIERS = new Set(
  'push pop set remove sort sort_by reverse concat merge trim upper lower replace'.split(' '),
);

/** They are called for what they check. */
const ASSERTIONS = new Set(['assert', 'assert_eq']);

/** A call that can lead to more functions than this is taken to do something. */
const MAX_FOLLOWED = 50;

/** The expressions whose value `node` throws away. */
export function droppedBy(node: Node): Expr[] {
  if (node.kind === 'expression') return endsOf(node.value);
  return node.kind === 'loop' || node.kind === 'for' || node.kind === 'while' ? endsOf(node.body) : [];
}

export function warnOfDropped(inspection: Inspection): void {
  for (const place of inspection.places) {
    for (const value of droppedBy(place.node)) {
      if (!warnOfUpdate(inspection, value) && isPointless(inspection, value, place)) {
        inspection.warn('W_UNUSED_RESULT', value, 'this value is thrown away', {
          help: 'use it, or drop it on purpose with `let _ =`',
          fixes: fixesFor(inspection, value, place),
        });
      }
    }
  }
}

/** The name of what gives a changed copy, and what it copies. */
function updateIn(value: Expr): [string, Node] | undefined {
  if (value.kind === 'monomer') {
    const name = value.target?.operation;
    return name && givesChangedCopy(operationNamed(name).traits) ? [name, value.args[0]] : undefined;
  }
  const call = invocationOf(value);
  const name = knownName(call);
  if (!call || !name) return undefined;
  const copies =
    call.target?.kind === 'builtin' ? givesChangedCopy(operationNamed(name).traits) : LIBRARY_COPIERS.has(name);
  return copies ? [name, call.args[0]] : undefined;
}

function warnOfUpdate(inspection: Inspection, value: Expr): boolean {
  const update = updateIn(value);
  if (!update) return false;
  const [name, subject] = update;
  const variable = subject.kind === 'name' && subject.target?.kind === 'variable' ? subject.target.name : null;
  const binding = `let ${name === 'pop' ? `(${variable}, _)` : variable} = `;
  inspection.warn('W_UNUSED_RESULT', value, `\`${name}\` changes nothing: it gives a new value, unused here`, {
    help: variable ? null : 'keep it with `let`, or drop it on purpose with `let _ =`',
    fixes: variable ? asStatement(inspection, value, `write \`${binding}…\``, binding) : [],
  });
  return true;
}

/** Whether a node may matter for more than its value. The functions that it names are judged apart. */
function acts(node: Node): boolean {
  if (node.kind === 'throw' || node.kind === 'output') return true;
  if (node.kind === 'postfix' && node.steps.some(({ kind }) => kind === 'apply')) return true;
  if (node.kind === 'name') return node.target?.kind === 'builtin' && operationActs(node.target.name);
  if (node.kind === 'monomer') return operationActs(node.target?.operation ?? '');
  return invocationsIn(node).some(({ target }) => target?.kind === 'variable' || target?.kind === 'const');
}

function operationActs(name: string): boolean {
  const { effects, traits, run, group } = operationNamed(name);
  return effects.length > 0 || traits.touchesHost || run === null || group === 'library' || ASSERTIONS.has(name);
}

const actors = new WeakMap<NamedRoutine, boolean>();

/** A contract or a refinement is a check, and a function without a body is answered from outside. */
function routineActs(routine: NamedRoutine): boolean {
  if (routine.kind !== 'function') return routine.kind === 'type' && routine.requires.length > 0;
  let found = actors.get(routine);
  if (found !== undefined) return found;
  const { requires, ensures, body } = routine;
  found = requires.length + ensures.length > 0 || (body.statements.length === 0 && body.tail === null);
  walk(body, ({ node }) => (found ||= acts(node)));
  actors.set(routine, found);
  return found;
}

function onlyComputes(fn: FunctionDecl): boolean {
  const reached = reachedFrom(fn, MAX_FOLLOWED);
  return reached !== null && ![...reached].some(routineActs);
}

function givesDecision(fn: FunctionDecl): boolean {
  return resultsOf(fn.body).some(isDecision);
}

function isPointless(inspection: Inspection, value: Expr, place: Place): boolean {
  const node = bare(value);
  if (isUnitLiteral(value)) return false;
  // `ok || fail()` is a statement in disguise.
  if (node.kind === 'logical') return isPointless(inspection, node.operands[node.operands.length - 1], place);
  const call = invocationOf(node);
  const isCall = call !== undefined || node.kind === 'monomer' || node.kind === 'postfix';
  if (call?.target?.kind === 'function' && givesDecision(call.target)) return true;
  // Whether something faults may be just what a `try`, or a closure for `fault_of`, is there to find out.
  const isProbe = isInside(
    place,
    ({ kind }) => kind === 'try' || (kind === 'closure' && inspection.routine.kind === 'test'),
  );
  if (isProbe && !isDecision(node) && node.kind !== 'bool' && node.kind !== 'string') return false;
  if (!isCall) return node.kind !== 'name' || givesValue(inspection, value);
  if (acts(node) || (call?.target?.kind === 'builtin' && operationActs(call.target.name))) return false;
  return (call?.target?.kind !== 'function' || onlyComputes(call.target)) && givesValue(inspection, value);
}

function givesValue(inspection: Inspection, value: Expr): boolean {
  const type = inspection.typeOf(value);
  return type !== undefined && type.kinds !== 0 && select(type, Kind.tuple, 0) === undefined;
}

/** Puts `before` in front, and a `;` behind where it was the last expression of a block. An arm gets braces. */
function asStatement({ source }: Inspection, value: Expr, title: string, before: string, after = ''): Fix[] {
  const next = /^\s*(.?)/.exec(source.text.slice(value.end, value.end + 200))?.[1];
  const isArm = /=>\s*$/.test(source.text.slice(Math.max(0, value.start - 200), value.start));
  const [open, close] = isArm ? [`{ ${before}`, `${after}; }`] : [before, next === ';' ? after : `${after};`];
  return [suggestedFix(title, insert(value.start, open), ...(close ? [insert(value.end, close)] : []))];
}

function fixesFor(inspection: Inspection, value: Expr, place: Place): Fix[] {
  const { routine } = inspection;
  if (routine.kind === 'test') {
    const isBool = inspection.typeOf(value)?.kinds === Kind.bool;
    return isBool ? asStatement(inspection, value, 'write `assert(…)`', 'assert(', ')') : [];
  }
  if (value.kind === 'binary' && value.first.kind === 'name' && value.first.target?.kind === 'variable') {
    const [link] = value.links;
    if (value.links.length === 1 && link.operator === '==') {
      const [fix] = asStatement(inspection, value, `write \`let ${value.first.target.name} = …\``, 'let ');
      return [{ ...fix, edits: [...fix.edits, replace(link, '=')].sort((a, b) => a.start - b.start) }];
    }
  }
  const isInFunction = routine.kind === 'function' || isInside(place, ({ kind }) => kind === 'closure');
  if (!isInFunction && routine.kind !== 'circuit') return [];
  const words = !isInFunction ? ['OUTPUT'] : isDecision(value) ? ['return', 'OUTPUT'] : ['return'];
  return words.flatMap((word) => asStatement(inspection, value, `write \`${word} …;\``, `${word} `));
}
