// Evaluates an expression in a call. It is compiled as a function of the variables in sight, in the names of that
// call's file, and is run on its own, so the run that is debugged sees nothing of it.
import { isError } from '../../compiler/diagnostics/diagnostic.js';
import { emitProgram } from '../../compiler/emit/emit.js';
import { Plan } from '../../compiler/emit/plan.js';
import { newModule } from '../../compiler/modules/library.js';
import { Context } from '../../compiler/resolve/context.js';
import { Namespace } from '../../compiler/resolve/namespace.js';
import { resolveBlock } from '../../compiler/resolve/statements.js';
import type { FunctionDecl, SourceTree } from '../../compiler/syntax/ast.js';
import { parse } from '../../compiler/syntax/parser.js';
import { Source } from '../../compiler/syntax/source.js';
import type { Module, Variable } from '../../compiler/syntax/symbols.js';
import { UsageError } from '../../host/errors.js';
import { NODE_ALGORITHMS } from '../../host/node/algorithms.js';
import { NODE_GAUGES } from '../../host/node/gauges.js';
import { interceptedWorld } from '../../host/replay/format.js';
import { loadBir } from '../../vm/bir/load.js';
import type { BirFunction } from '../../vm/bir/program.js';
import type { Host } from '../../vm/host.js';
import { NO_LIMITS } from '../../vm/limits.js';
import { runExport } from '../../vm/run.js';
import type { Value } from '../../vm/values/value.js';
import { refusal, refuseEffects } from './probes.js';
import { type Site, variablesInSight } from './sites.js';
import type { Subject } from './subject.js';
import type { Call } from './tracer.js';

export interface Expression {
  readonly fn: BirFunction;
  /** What it takes, in order, and which of those it reads. */
  readonly variables: readonly Variable[];
  readonly read: readonly Variable[];
}

const NAME = 'expression';
const LIMITS = { ...NO_LIMITS, steps: 100_000_000 };

function parsed(text: string): SourceTree {
  const { tree, diagnostics } = parse(new Source('<expression>', `fn ${NAME}() {\n${text}\n}`));
  const error = diagnostics.find(isError);
  const isCutShort = error !== undefined && error.span.start >= tree.source.text.length - 2;
  if (error) throw new UsageError(isCutShort ? `the expression is incomplete: ${text}` : error.message);
  const [item, ...others] = tree.items as FunctionDecl[];
  if (others.length > 0 || tree.circuit || !item.body.tail) throw new UsageError(`this is no expression: ${text}`);
  return tree;
}

/** The first variable that the expression reads and the call has not bound. */
export function unboundIn({ read }: Expression, { values }: Call): Variable | undefined {
  return read.find(({ index }) => values[index] === undefined);
}

/** Its methods throw a `UsageError` for a mistake in the expression, and for its fault. */
export class Evaluator {
  private readonly host: Host;

  constructor(
    private readonly subject: Subject,
    cancelled: () => boolean,
  ) {
    const world = { ...interceptedWorld([], (call) => refusal(call)), args: () => refusal('args') };
    this.host = { world, algorithms: NODE_ALGORITHMS, gauges: { ...NODE_GAUGES, cancelled }, interactive: true };
  }

  compileAt(site: Site, text: string): Expression {
    return this.compile(site.module, variablesInSight(site), text);
  }

  /** Without a call, only the items of the entry file are in sight. */
  evaluate(text: string, call: Call | undefined): Value {
    if (call === undefined) return this.inModule(this.subject.modules[0], text);
    let expression = this.compileAt(call.site, text);
    const unbound = unboundIn(expression, call);
    if (unbound) {
      // Until a variable is bound, its name may still mean a function or a constant.
      const bound = expression.variables.filter(({ index }) => call.values[index] !== undefined);
      try {
        expression = this.compile(call.site.module, bound, text);
      } catch (thrown) {
        throw thrown instanceof UsageError ? new UsageError(`\`${unbound.name}\` has no value yet`) : thrown;
      }
    }
    return this.run(expression, call.values);
  }

  inModule(module: Module, text: string): Value {
    return this.run(this.compile(module, [], text), []);
  }

  run({ fn, variables }: Expression, values: Call['values']): Value {
    const { subject } = this;
    const { tracer } = subject;
    subject.tracer = undefined;
    try {
      const args = (): Value[] => variables.map(({ index }) => values[index] ?? 0);
      const outcome = runExport(fn, args, { host: this.host, limits: LIMITS, engine: 'interp' }, (value) => value);
      if (outcome.kind === 'output') return outcome.value;
      throw new UsageError(
        outcome.kind === 'fault' ? `fault ${outcome.fault.code}: ${outcome.fault.message}` : 'it would end the run',
      );
    } finally {
      subject.tracer = tracer;
    }
  }

  private compile(module: Module, variables: readonly Variable[], text: string): Expression {
    const tree = parsed(text);
    const routine = tree.items[0] as FunctionDecl;
    const names = new Namespace({ ...newModule(module.tree, module.isLibrary), dependencies: module.dependencies });
    const context = new Context(names, routine);
    routine.frame = context.frame;
    const parameters = variables.map(({ name }) => context.scope.addParameter({ ...routine.name, text: name }));
    resolveBlock(context, routine.body);
    context.settle();
    const error = names.diagnostics.find(isError);
    if (error) throw new UsageError(error.message);
    return {
      fn: this.load(newModule(tree, false)),
      variables,
      read: variables.filter((_, at) => parameters[at].isRead),
    };
  }

  private load(entry: Module): BirFunction {
    const { plan: ofRun, registry } = this.subject;
    const plan = new Plan();
    for (const decl of ofRun.types.entries.keys()) plan.type(decl);
    // Loading points each shared shape at the functions of the new program, and the run needs its own.
    const before = [...registry.values()].map(
      (shape) => [shape, { validator: shape.validator, defaults: shape.defaults }] as const,
    );
    const program = loadBir(emitProgram({ entry, modules: [entry] }, {}, plan), new Map(registry));
    for (const [shape, functions] of before) Object.assign(shape, functions);
    for (const fn of program.functions) refuseEffects(fn);
    return program.exports.get(NAME) as BirFunction;
  }
}
