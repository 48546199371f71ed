// The names stage: binds every name to a variable, item, built-in or monomer, and checks all that needs no types:
// duplicates, fields, numbers of arguments, jumps, annotations and constants.
import { type Diagnostic, isError } from '../diagnostics/diagnostic.js';
import { DeferredFunction } from '../modules/outline.js';
import type { CircuitDecl, Clause, ConstDecl, FunctionDecl, Item, Name, TestDecl, TypeDecl } from '../syntax/ast.js';
import type { Span } from '../syntax/source.js';
import { checkBoundaries, checkContracts } from './boundary.js';
import { checkConstants } from './constants.js';
import { Context } from './context.js';
import { resolveExpr } from './expressions.js';
import { Namespace } from './namespace.js';
import { resolveBlock, resolveClauses, resolveParameters } from './statements.js';
import type { Module, Program } from '../syntax/symbols.js';
import { checkTrust } from './trust.js';
import { boundTypes, resolveType } from './types.js';

/** What resolving each module found; a library module comes by once for every program that imports it. */
const results = new WeakMap<Module, Diagnostic[]>();

export function resolveProgram(program: Program, extraInputs: readonly string[] = []): Diagnostic[] {
  const diagnostics = program.modules.flatMap((module) => {
    const found = results.get(module) ?? resolveModule(module, module === program.entry, extraInputs);
    results.set(module, found);
    return found;
  });
  if (diagnostics.some(isError)) return diagnostics;
  return diagnostics.concat(checkBoundaries(program), checkConstants(program), checkContracts(program));
}

function resolveModule(module: Module, isEntry: boolean, extraInputs: readonly string[]): Diagnostic[] {
  const names = new Namespace(module);
  const { items, circuit } = module.tree;
  for (const item of items) {
    if (item.kind === 'test' && !isEntry) continue;
    if (item instanceof DeferredFunction) {
      item.resolve = (parsed) => resolveItem(names, parsed);
      continue;
    }
    checkTrust(names, item);
    resolveItem(names, item);
  }
  if (circuit && isEntry) {
    checkTrust(names, circuit);
    resolveRoutine(names, circuit, (context) => resolveCircuit(context, circuit, extraInputs));
  }
  boundTypes(names);
  return names.diagnostics.sort((a, b) => a.span.start - b.span.start);
}

function resolveItem(names: Namespace, item: Item): void {
  switch (item.kind) {
    case 'struct':
      names.requireDistinct(item.fields.map(({ name }) => name));
      for (const field of item.fields) {
        if (field.default) resolveItem(names, field.default);
        else resolveType(names, field.type);
      }
      return;
    case 'enum':
      names.requireDistinct(item.variants.map(({ name }) => name));
      for (const type of item.variants.flatMap(({ fields }) => fields)) resolveType(names, type);
      return;
    case 'function':
      return resolveRoutine(names, item, (context) => resolveFunction(context, item));
    case 'test':
      return resolveRoutine(names, item, (context) => resolveBlock(context, item.body));
    case 'const':
      return resolveRoutine(names, item, (context) => {
        resolveType(names, item.type, context.frame.uses);
        resolveExpr(context, item.value);
      });
    case 'type':
      return resolveRoutine(names, item, (context) => {
        resolveType(names, item.base, context.frame.uses);
        context.scope.addParameter(impliedName('self', item.name));
        resolveClauses(context, item.requires);
      });
    case 'import':
      return;
    default:
      return item satisfies never;
  }
}

function resolveRoutine(
  names: Namespace,
  routine: FunctionDecl | CircuitDecl | ConstDecl | TypeDecl | TestDecl,
  resolve: (context: Context) => void,
): void {
  const context = new Context(names, routine);
  routine.frame = context.frame;
  resolve(context);
  context.settle();
}

function impliedName(text: string, { start, end }: Span): Name {
  return { text, start, end };
}

function resolveFunction(context: Context, { params, returns, requires, ensures, isExtern, body }: FunctionDecl): void {
  const { frame } = context;
  resolveParameters(context, params);
  // The host reads them.
  if (isExtern) for (const parameter of frame.parameters) parameter.isRead = true;
  resolveType(context.names, returns, frame.uses);
  resolveContract(context, requires, ensures);
  resolveBlock(context, body);
}

function resolveContract(context: Context, requires: readonly Clause[], ensures: readonly Clause[]): void {
  const { scope, frame } = context;
  resolveClauses(context, requires);
  if (ensures.length > 0) {
    const mark = scope.openBlock();
    frame.result = scope.addLocal(impliedName('result', ensures[0]), 'result');
    resolveClauses(context, ensures);
    scope.closeBlock(mark);
  }
  // Contracts do not see the variables of the body.
  context.settle();
}

function resolveCircuit(context: Context, circuit: CircuitDecl, extraInputs: readonly string[]): void {
  resolveParameters(context, circuit.params);
  for (const text of extraInputs) {
    if (!context.scope.sees(text)) context.scope.addParameter(impliedName(text, circuit.name));
  }
  resolveContract(context, circuit.requires, circuit.ensures);
  resolveBlock(context, circuit.body);
}
