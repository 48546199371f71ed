// Writes whole functions, with their header and the checks of their parameters and result. It also writes the functions
// that the compiler generates, which have no declaration in the source.
import { BUILTINS_SOURCE } from '../modules/library.js';
import type { Builtin, Routine, Variable } from '../syntax/symbols.js';
import type {
  CircuitDecl,
  Clause,
  Closure,
  Expr,
  FunctionDecl,
  Parameter,
  StructDecl,
  VariantTarget,
} from '../syntax/ast.js';
import type { Source } from '../syntax/source.js';
import { Body } from './body.js';
import { emitControl } from './control.js';
import { emitWatch, emitWatcher, WATCHER } from './ensures.js';
import { emitExpr } from './expressions.js';
import { type Callable, type Plan, resolved } from './plan.js';
import { emitClauses, emitStatement } from './statements.js';
import { emitCheck, emitPartRefinements, emitRefinements, fieldTypes } from './types.js';
import { instruction, type Operand, quote, UNIT } from './writer.js';

export function emitFunction(plan: Plan, callable: Callable, name: string): string {
  const [source, offset] = placeOf(plan, callable);
  const body = new Body(plan, name.split('#')[0], source, offset);
  const signature = emitCode(body, callable, offset);
  return `fn @${name}${signature} in ${quote(source.id)} line ${source.lineAt(offset)}\n${body.text}end\n`;
}

/** Returns the lists of parameters and captures. */
function emitCode(body: Body, callable: Callable, at: number): string {
  if ('circuit' in callable) return emitEnsuring(body, callable.circuit);
  if ('routine' in callable) {
    body.isWatched = true;
    return emitRoutine(body, callable.routine, [WATCHER]);
  }
  return 'frame' in callable ? emitRoutine(body, callable, []) : emitMadeUp(body, callable, at);
}

function signatureOf(parameters: readonly Operand[], captures: readonly Operand[]): string {
  return `(${parameters.join(', ')})${captures.length > 0 ? ` captures(${captures.join(', ')})` : ''}`;
}

function registersOf(variables: readonly Variable[]): Operand[] {
  return variables.map(({ register }) => register);
}

/** An `OUTPUT` may stand in a `try`, which must not see a fault of these clauses. */
function emitEnsuring(body: Body, { name, ensures, frame }: CircuitDecl): string {
  const { start } = ensures[0];
  const lead = `${name.text} ensures`;
  body.open(start, 'try');
  emitClauses(body, ensures, lead);
  const message = body.fresh();
  body.divide(`catch ${message}`);
  body.assign(start, `assert false ${body.assign(start, `add ${quote(`${lead} cannot be checked: `)} ${message}`)}`);
  body.close();
  const { parameters, result } = resolved(frame);
  return signatureOf([resolved(result).register], registersOf(parameters));
}

function placeOf(plan: Plan, callable: Callable): [Source, number] {
  if (!('kind' in callable)) return [callable.owner.source, callable.variant.start];
  if (callable.kind === 'watched') return placeOf(plan, callable.routine);
  if (callable.kind === 'ensuring') return placeOf(plan, callable.circuit);
  if (callable.kind === 'builtin') return [BUILTINS_SOURCE, 0];
  if (callable.kind === 'closure') return [resolved(plan.sources.get(callable) ?? null), callable.start];
  return [callable.source, (callable.kind === 'test' ? callable.title : callable.name).start];
}

/** A built-in as a value, or the refinements of fields. Returns the parameter list. */
function emitMadeUp(body: Body, callable: Builtin | StructDecl | VariantTarget, at: number): string {
  if ('arities' in callable) {
    const params = ['%a', '%b', '%c'].slice(0, callable.arities[0]);
    body.write(at, `return ${body.assign(at, instruction(callable.name, params))}`);
    return `(${params.join(', ')})`;
  }
  emitPartRefinements(body, at, '%self', fieldTypes(callable));
  return '(%self)';
}

function emitRoutine(body: Body, routine: Routine, moreCaptures: readonly Operand[]): string {
  if ('params' in routine)
    emitParameterChecks(body, routine.params, routine.kind === 'circuit' ? 'input' : 'parameter');
  switch (routine.kind) {
    case 'function':
    case 'closure':
      emitCallable(body, routine);
      break;
    case 'circuit':
      body.returning = { kind: 'output' };
      emitClauses(body, routine.requires, `${body.name} requires`);
      if (routine.ensures.length > 0) emitWatcher(body, routine);
      emitControl(body, routine.body, null);
      // `--allow-open` lets a circuit reach its end.
      emitWatch(body, routine.name.start, UNIT);
      break;
    case 'test':
      emitUnchecked(body, routine.body);
      break;
    case 'const': {
      const { type, name } = routine;
      const value = emitExpr(body, routine.value);
      const checked = type ? emitCheck(body, name.start, value, `constant ${name.text}`, type, null) : value;
      body.write(name.start, `return ${checked}`);
      break;
    }
    case 'type':
      emitRefinements(body, routine.name.start, '%self', routine.base);
      emitClauses(body, routine.requires, `a value of type ${body.name} must satisfy`);
  }
  const { parameters, captures } = resolved(routine.frame);
  return signatureOf(registersOf(parameters), [...registersOf(captures), ...moreCaptures]);
}

function emitParameterChecks(body: Body, params: readonly Parameter[], noun: string): void {
  for (const { name, type, variable, start } of params) {
    const { register } = resolved(variable);
    if (type) emitCheck(body, start, register, `${noun} ${name.text} of ${body.name}`, type, register);
  }
}

/** With a result to check, every `return` leaves one block and the checks follow it, outside any `try`. */
function emitCallable(body: Body, routine: FunctionDecl | Closure): void {
  const { returns } = routine;
  const { parameters, result: resultVariable } = resolved(routine.frame);
  const ensures = routine.kind === 'function' ? routine.ensures : [];
  const at = routine.body.start;
  if (routine.kind === 'function') emitClauses(body, routine.requires, `${body.name} requires`);
  const isExtern = routine.kind === 'function' && routine.isExtern;
  if (!returns && ensures.length === 0 && !isExtern) return emitUnchecked(body, routine.body);

  const saved = parameters
    .filter((parameter) => isLostBefore(parameter, ensures))
    .map(({ register }): [Operand, Operand] => [register, body.assign(at, `move ${register}`)]);
  const result = resultVariable?.register ?? body.fresh();
  body.returning = { kind: 'epilogue', result, block: body.open(at, 'block') };
  if (isExtern) emitHostCall(body, routine, result);
  else emitControl(body, routine.body, result);
  body.close();
  if (returns) emitCheck(body, returns.start, result, `the result of ${body.name}`, returns, result);
  for (const [register, copy] of saved) body.deliver(at, copy, register);
  emitClauses(body, ensures, `${body.name} ensures`);
  body.write(at, `return ${result}`);
}

function emitHostCall(body: Body, { name, frame }: FunctionDecl, result: Operand): void {
  const args = body.assign(name.start, instruction('array', registersOf(resolved(frame).parameters)));
  body.assign(name.start, `call_host ${quote(name.text)} ${args}`, result);
}

/** Whether `ensures` needs a parameter that the body rebinds. Saving any other would make its updates copy. */
function isLostBefore({ rebindings, reads }: Variable, ensures: readonly Clause[]): boolean {
  return rebindings.length > 0 && ensures.some(({ start, end }) => reads.some((read) => start <= read && read < end));
}

function emitUnchecked(body: Body, expr: Expr): void {
  if (expr.kind === 'block') for (const statement of expr.statements) emitStatement(body, statement);
  const tail = expr.kind === 'block' ? expr.tail : expr;
  if (tail) body.write(tail.start, `return ${emitExpr(body, tail)}`);
}
