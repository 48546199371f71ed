// `to_int` and `to_float` give 0 for text that is no number, so `to_int(amount) > LIMIT` lets "25000.00" through. This
// follows each condition and comparison back, through variables, arithmetic, arguments and results, to such a call.
import { Kind } from '../../../vm/values/kinds.js';
import { replace, suggestedFix } from '../../diagnostics/diagnostic.js';
import { editsToImport } from '../../resolve/suggestions.js';
import type { Binary } from '../../syntax/ast.js';
import type { Module, Program, Variable } from '../../syntax/symbols.js';
import { frameOf } from '../routines.js';
import { kindsOf } from '../types/type.js';
import { isEquality } from './comparisons.js';
import { constantOf } from './constants.js';
import { extractsDigits, isDigit, isFromInteger } from './digits.js';
import type { Inspection } from './inspection.js';
import {
  bare,
  conditionsOf,
  endsOf,
  type Invocation,
  invocationOf,
  invocationsIn,
  knownName,
  type Node,
  originOf,
  resultsOf,
  walk,
} from './nodes.js';

const STRICT: Partial<Record<string, string>> = { to_int: 'parse_int', to_float: 'parse_float' };

/** Their result is as wrong as their argument. */
const PASSING_ON = new Set('abs min max clamp round floor ceil to_int to_float'.split(' '));

/** A program that asks these about a text knows whether it is a number. */
const VALIDATORS = new Set(['is_match', 'MC_47.MATCH']);

/** A routine that calls such a function, ours or its own, reads numbers with care. */
const DIGIT_TEST = /^_?(is|all)_(digits?|number|numeric|integer|int|decimal)$/;

/** Tests that turn away the 0 of bad text. */
const REFUSALS = new Set(['== 0', '<= 0', '< 1']);

type Found = [Inspection, Node];

function isComparison(node: Node): node is Binary {
  return node.kind === 'binary' && /^([=!]=|[<>]=?)$/.test(node.links[0].operator);
}

function variableIn(written: Node): Variable | undefined {
  const node = bare(written);
  return node.kind === 'name' && node.target?.kind === 'variable' ? originOf(node.target) : undefined;
}

function converts({ routine }: Inspection): boolean {
  return Object.keys(STRICT).some((name) => frameOf(routine).operations.has(name));
}

/** The variables and the spellings of the expressions that a routine checks for being, or having been, good text. */
function validatedIn(inspection: Inspection): Set<Variable | string> {
  const validated = new Set<Variable | string>();
  const add = (node: Node): unknown => validated.add(variableIn(node) ?? inspection.source.textOf(node));
  for (const { node } of inspection.places) {
    if (node.kind === 'monomer' && VALIDATORS.has(node.target?.operation ?? '')) add(node.args[0]);
    for (const call of invocationsIn(node)) if (VALIDATORS.has(knownName(call) ?? '')) add(call.args[0]);
    // What is multiplied, subtracted or ordered is no text.
    if (node.kind === 'binary' && /^[-*/%<>]/.test(node.links[0].operator)) {
      for (const each of [node.first, node.links[0].operand])
        if (variableIn(each)) validated.add(`number ${inspection.source.textOf(each)}`);
    }
    if (node.kind === 'match' && node.arms.some(({ pattern }) => pattern.kind === 'range' && isDigit(pattern.from)))
      add(node.subject);
    if (!isComparison(node)) continue;
    // `"0" <= c <= "9"` is a test for a digit.
    const sides = [node.first, ...node.links.map((link) => link.operand)];
    if (!isEquality(node) && sides.some(isDigit)) sides.forEach(add);
    const [{ operator, operand }] = node.links;
    if (operand.kind === 'int' && REFUSALS.has(`${operator} ${operand.value}`) && variableIn(node.first))
      add(node.first);
    for (const call of [node.first, operand].map(invocationOf)) {
      if (call && ['to_string', 'from_int'].includes(knownName(call) ?? ''))
        walk(call.args[0], (inner) => inner.node.kind === 'name' && add(inner.node));
    }
  }
  return validated;
}

class Trail {
  private readonly pending: Found[] = [];
  private readonly seen = new Set<object>();
  private readonly validated = new Map<Inspection, Set<Variable | string>>();
  private readonly byRoutine: Map<object, Inspection>;
  /** What calls pass to each parameter. */
  private readonly passed = new Map<Variable, Found[]>();

  constructor(
    inspections: Inspection[],
    private readonly modules: Map<object, Module>,
  ) {
    this.byRoutine = new Map(inspections.map((each) => [each.routine, each]));
    for (const inspection of inspections.filter(({ routine }) => routine.kind !== 'test')) {
      for (const { node } of inspection.places) {
        for (const decisive of isComparison(node) ? [node] : conditionsOf(node))
          this.pending.push([inspection, decisive]);
        for (const call of invocationsIn(node)) this.noteArguments(inspection, call);
      }
    }
  }

  private noteArguments(caller: Inspection, { target, args }: Invocation): void {
    if (target?.kind !== 'function' || !this.byRoutine.has(target)) return;
    frameOf(target).parameters.forEach((parameter, at) => {
      if (!this.passed.get(parameter)?.push([caller, args[at]])) this.passed.set(parameter, [[caller, args[at]]]);
    });
  }

  follow(): void {
    for (const [inspection, written] of this.pending) {
      const node = bare(written);
      const identity = variableIn(node) ?? node;
      if (this.seen.has(identity)) continue;
      this.seen.add(identity);
      for (const source of this.sourcesOf(inspection, node)) this.pending.push(source);
    }
  }

  private isValidated(inspection: Inspection, node: Node): boolean {
    if (!this.validated.has(inspection)) this.validated.set(inspection, validatedIn(inspection));
    return this.validated.get(inspection)?.has(variableIn(node) ?? inspection.source.textOf(node)) ?? false;
  }

  private sourcesOf(inspection: Inspection, node: Node): Found[] {
    const here = (nodes: readonly (Node | null)[]): Found[] =>
      nodes.flatMap((each) => (each ? [[inspection, each]] : []));
    const variable = variableIn(node);
    if (variable) {
      return this.isValidated(inspection, node)
        ? []
        : [...here(inspection.valuesOf(variable)), ...(this.passed.get(variable) ?? [])];
    }
    if (node.kind === 'binary') return here([node.first, ...node.links.map(({ operand }) => operand)]);
    if (node.kind === 'unary' || node.kind === 'cast') return here([node.operand]);
    if (node.kind === 'tuple') return here(node.elements);
    if (node.kind === 'if' || node.kind === 'match' || node.kind === 'try' || node.kind === 'block')
      return here(endsOf(node));
    const call = invocationOf(node);
    if (!call) return [];
    const callee = call.target && this.byRoutine.get(call.target);
    if (callee?.routine.kind === 'function') return resultsOf(callee.routine.body).map((result) => [callee, result]);
    this.warnIfLenient(inspection, call);
    return PASSING_ON.has(knownName(call) ?? '') ? here(call.args) : [];
  }

  private warnIfLenient(inspection: Inspection, call: Invocation): void {
    const name = knownName(call) ?? '';
    const [strict, [text]] = [STRICT[name], call.args];
    const module = this.modules.get(inspection.source) as Module;
    // The library builds its strict parsers from these.
    if (!strict || module.isLibrary || this.isValidated(inspection, text) || testsDigits(inspection)) return;
    const isUsedAsNumber = this.validated.get(inspection)?.has(`number ${inspection.source.textOf(text)}`) ?? false;
    if (!mayBeText(inspection, text, isUsedAsNumber) || isFromInteger(inspection, text) || extractsDigits(inspection))
      return;
    const imports = editsToImport(module, strict);
    inspection.warn(
      'W_LENIENT_NUMBER',
      call,
      `\`${name}\` gives 0 for text that is no ${name === 'to_int' ? 'integer' : 'number'}, and that decides a branch`,
      {
        help: `\`${strict}\` from "stdlib/string.pcd" throws on such text`,
        fixes: imports ? [suggestedFix(`write \`${strict}\``, ...imports, replace(call.name, strict))] : [],
      },
    );
  }
}

function testsDigits({ routine }: Inspection): boolean {
  return [...frameOf(routine).uses].some((used) => used.kind === 'function' && DIGIT_TEST.test(used.name.text));
}

function mayBeText(inspection: Inspection, value: Node, isUsedAsNumber: boolean): boolean {
  if (constantOf(value, (name) => inspection.definitionOf(name)) !== undefined) return false;
  const type = inspection.types?.actual(value);
  const kinds = type ? kindsOf(type) : 0;
  // The sum of two unknown values could be text, but is meant as a number.
  return isUsedAsNumber || bare(value).kind === 'binary' ? kinds === Kind.string : (kinds & Kind.string) !== 0;
}

export function warnOfLenientNumbers(inspections: Inspection[], { modules }: Program): void {
  if (inspections.some(converts)) new Trail(inspections, new Map(modules.map((each) => [each.source, each]))).follow();
}
