// The expression for each value instruction other than a call.
import type { Assignment, Program } from '../bir/program.js';
import type { Operation } from '../operations/operation.js';
import { ANY, Kind } from '../values/kinds.js';
import { isShared, type Shape, tupleShape } from '../values/record.js';
import type { Type } from '../values/type.js';
import { ARITHMETIC_PATHS, type Context } from './arithmetic.js';
import { COLLECTION_PATHS } from './collections.js';
import { type Constants, stringLiteral } from './constants.js';
import {
  always,
  choose,
  doubleOf,
  isBool,
  isDict,
  isFloat,
  isList,
  isNumber,
  isOnly,
  isShortString,
  itself,
  type Path,
  type Term,
  type Test,
} from './expression.js';

/** More structs than this with one field name are told apart by the general path. */
const MAX_SHAPES_IN_LINE = 8;

function listed(terms: readonly Term[]): string {
  return terms.map((term) => term.value).join(', ');
}

/** The path through the operation table. */
export function generally(operation: Operation, terms: readonly Term[], constants: Constants): Path {
  const fits = operation.signatures.some(
    ({ params }) => params.length === terms.length && params.every((mask, index) => isOnly(terms[index], mask)),
  );
  return always(`${constants.operation(operation, !fits)}(${listed(terms)})`);
}

function operate(operation: Operation, terms: readonly Term[], context: Context): Path[] {
  const fast = ARITHMETIC_PATHS[operation.name] ?? COLLECTION_PATHS[operation.name];
  return [...(fast?.(terms, context) ?? []), generally(operation, terms, context.constants)];
}

/** A quick test that is true of most values of the type, and of no other. */
function commonly(term: Term, type: Type, { constants }: Context): Test {
  const bare = type.parts.length === 0 && type.kind < Kind.tuple;
  if (type.kind === ANY || (bare && isOnly(term, type.kind))) return true;
  switch (type.kind) {
    case Kind.i64:
      return isNumber(term);
    case Kind.bool:
      return isBool(term);
    case Kind.string:
      return isShortString(term);
    case Kind.array:
      return bare ? isList(term) : `${term.value}.elementType === ${constants.type(type.parts[0])}`;
    case Kind.map:
      return bare && isDict(term);
    case Kind.tuple: {
      const shape = tupleShape(type.parts.length);
      return type.parts.every((part) => part.kind === ANY) && `${term.value}.shape === ${constants.shape(shape)}`;
    }
    case Kind.struct:
      return `${term.value}.shape === ${constants.declared(type.symbol)}`;
    case Kind.enum:
      return `${term.value}.shape?.typeSymbol === ${stringLiteral(type.symbol)} && ${term.value}.shape.kind === ${type.kind}`;
    default:
      return false;
  }
}

function checked(term: Term, type: Type, general: string, context: Context): Path[] {
  if (type.kind !== Kind.f64) return [{ ...itself(term), when: [commonly(term, type, context)] }, always(general)];
  return [
    { when: [isFloat(term), term.double === undefined], gives: term.value },
    { when: [isFloat(term)], gives: doubleOf(term), bare: true },
    always(general),
  ];
}

function construct(shape: Shape, terms: readonly Term[], context: Context): string {
  const name = context.constants.shape(shape);
  if (terms.length === 0) return context.constants.named(`{ shape: ${name} }`);
  const slots = terms.map((term, index) => {
    const type: Type | undefined = shape.fieldTypes[index];
    return `f${index}: ${type === undefined ? term.value : choose(checked(term, type, `conformSlot(${term.value}, ${name}, ${index})`, context), false)}`;
  });
  return `{ shape: ${name}, ${slots.join(', ')} }`;
}

function map(terms: readonly Term[]): string {
  const keys = terms.filter((_, at) => at % 2 === 0);
  const names = new Set(keys.map(({ literal }) => literal).filter((literal) => typeof literal === 'string'));
  if (names.size < keys.length) return `makeMap([${listed(terms)}])`;
  return `dictOf([${listed(keys)}], [${listed(terms.filter((_, at) => at % 2 === 1))}])`;
}

const shapesByField = new WeakMap<Program, Map<string, Shape[]>>();

function structsWith(program: Program, name: string): Shape[] {
  let known = shapesByField.get(program);
  if (known === undefined) {
    shapesByField.set(program, (known = new Map()));
    for (const shape of program.shapes.values()) {
      for (const field of shape.fieldNames)
        known.set(field, [...(known.get(field) ?? []).slice(0, MAX_SHAPES_IN_LINE - 1), shape]);
    }
  }
  return known.get(name) ?? [];
}

function field(subject: Term, name: string, program: Program, { constants }: Context): Path[] {
  const paths = structsWith(program, name).map((shape) => ({
    when: [`${subject.value}.shape === ${constants.shape(shape)}`],
    gives: `${subject.value}.f${shape.fieldNames.indexOf(name)}`,
  }));
  return [...paths, always(`field(${subject.value}, ${stringLiteral(name)})`)];
}

export function pathsOf(instruction: Assignment, terms: readonly Term[], program: Program, context: Context): Path[] {
  const { constants } = context;
  const [first] = terms;
  switch (instruction.op) {
    case 'operate':
      return operate(instruction.operation, terms, context);
    case 'array':
      return [always(`new List([${listed(terms)}])`)];
    case 'map':
      return [always(map(terms))];
    case 'record':
      return [always(construct(instruction.shape, terms, context))];
    case 'is': {
      const shape = constants.shape(instruction.shape);
      return [
        always(
          isShared(instruction.shape) ? `${first.value}.shape === ${shape}` : `hasShape(${first.value}, ${shape})`,
        ),
      ];
    }
    case 'field':
      return field(first, instruction.name, program, context);
    case 'part': {
      const slot = `${first.value}.f${instruction.index}`;
      const isData = (first.kinds & Kind.function) === 0 || `${first.value}.shape.fn === null`;
      return [
        { when: [`(t = ${slot}) !== undefined`, isData], gives: 't' },
        always(`part(${first.value}, ${instruction.index})`),
      ];
    }
    case 'check':
      return checked(
        first,
        instruction.type,
        `conform(${first.value}, ${constants.type(instruction.type)}, ${stringLiteral(instruction.what)})`,
        context,
      );
    // The caller writes the three kinds of call itself.
    case 'move':
    case 'call':
    case 'once':
    case 'apply':
      return [itself(first)];
  }
}
