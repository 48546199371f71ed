// Works out the expressions whose value the text alone settles. Numbers go through the VM's own operations.
import { Fault } from '../../../vm/fault.js';
import { isTrue } from '../../../vm/operations/operators.js';
import { operationNamed } from '../../../vm/operations/table.js';
import { saturate } from '../../../vm/values/integer.js';
import { Float, type Numeric } from '../../../vm/values/value.js';
import type { BinaryOperator, Expr } from '../../syntax/ast.js';
import { BINARY_OPERATIONS, PRECEDENCE, UNARY_OPERATIONS } from '../../syntax/operators.js';
import { bare, invocationOf, knownName, type Node } from './nodes.js';

/** A JavaScript array stands for an array or a tuple, of which some elements may be unknown. */
export type Constant = Numeric | string | (Constant | undefined)[];

/** The expression that a name stands for, or its value. */
export type Lookup = (name: Node) => Expr | { value: Constant | undefined } | null;

/** Constants can be defined in terms of each other without end, so each question gets this many steps. */
const STEPS = 200;
const MAX_JOINED_LENGTH = 10_000;

export function isNumeric(value: Constant | undefined): value is Numeric {
  return value !== undefined && typeof value !== 'string' && !Array.isArray(value);
}

export function truthOf(value: Constant | undefined): boolean | undefined {
  return isNumeric(value) && !(value instanceof Float) ? isTrue(value) : undefined;
}

function operate(name: string, a: Constant | undefined, b?: Numeric): Constant | undefined {
  try {
    return isNumeric(a) ? (operationNamed(name).run?.(a, b) as Numeric) : undefined;
  } catch (thrown) {
    if (thrown instanceof Fault) return undefined;
    throw thrown;
  }
}

export function combine(
  a: Constant | undefined,
  operator: BinaryOperator,
  b: Constant | undefined,
): Constant | undefined {
  if (isNumeric(b)) return operate(BINARY_OPERATIONS[operator], a, b);
  if (typeof a !== 'string' || typeof b !== 'string') return undefined;
  if (operator === '+') return a.length + b.length <= MAX_JOINED_LENGTH ? a + b : undefined;
  return operator === '==' ? a === b : operator === '!=' ? a !== b : undefined;
}

/** Undefined if it is not known. */
export function constantOf(expr: Node, lookup: Lookup): Constant | undefined {
  let steps = STEPS;
  const evaluate = (written: Node): Constant | undefined => {
    if (steps-- <= 0) return undefined;
    const node = bare(written);
    switch (node.kind) {
      case 'int':
        return node.value.length < 10 ? Number(node.value) + 0 : saturate(BigInt(node.value));
      case 'float':
        return new Float(Number(node.value));
      case 'string':
      case 'bool':
        return node.value;
      case 'array':
      case 'tuple':
        return node.elements.length <= STEPS ? node.elements.map(evaluate) : undefined;
      case 'name': {
        const meaning = lookup(node);
        return meaning === null ? undefined : 'kind' in meaning ? evaluate(meaning) : meaning.value;
      }
      case 'unary':
        return operate(UNARY_OPERATIONS[node.operator], evaluate(node.operand));
      case 'logical': {
        const truths = node.operands.slice(0, STEPS).map((operand) => truthOf(evaluate(operand)));
        const decisive = node.operator === '||';
        return truths.includes(decisive) ? decisive : truths.includes(undefined) ? undefined : !decisive;
      }
      case 'binary': {
        if (node.links.length > STEPS) return undefined;
        const [first, ...rest] = [node.first, ...node.links.map(({ operand }) => operand)].map(evaluate);
        if (PRECEDENCE.get(node.links[0].operator) !== PRECEDENCE.get('<')) {
          return node.links.reduce((left, { operator }, at) => combine(left, operator, rest[at]), first);
        }
        const holds = node.links.map(({ operator }, at) =>
          combine(at === 0 ? first : rest[at - 1], operator, rest[at]),
        );
        return holds.includes(false) ? false : holds.includes(undefined) ? undefined : true;
      }
      default: {
        const call = invocationOf(node);
        const subject = call && knownName(call) === 'len' ? evaluate(call.args[0]) : undefined;
        if (typeof subject === 'string') return subject.length <= MAX_JOINED_LENGTH ? [...subject].length : undefined;
        return Array.isArray(subject) ? subject.length : undefined;
      }
    }
  };
  return evaluate(expr);
}
