// Compiles one entry of the REPL. The compiler knows only whole files, so a draft wraps the entry in one. The file
// holds the earlier definitions that the entry can reach, and a circuit with the entry's statements as its body. The
// session's variables that the entry mentions are the circuit's inputs. Its OUTPUT is a tuple of the entry's value and
// the variables that the entry binds, which the session keeps for later entries.
//
// If `x` is an i64, the entry `let y = x + 1; y * 2` becomes, in effect,
// `PC entry(x: i64) { let y = x + 1; OUTPUT (y * 2, y); }`.
//
// The file is analysed twice: first to report errors and learn which variables the entry binds, then with those added
// to the OUTPUT. composition.ts maps places in the file back to what the user typed.
import { analyze } from '../../compiler/compile.js';
import { type Diagnostic, isError } from '../../compiler/diagnostics/diagnostic.js';
import { emitProgram } from '../../compiler/emit/emit.js';
import { withinBirLimit } from '../../compiler/emit/limit.js';
import type { Analysis } from '../../compiler/options.js';
import type { Frame } from '../../compiler/syntax/symbols.js';
import { SharedPlan } from '../../compiler/emit/shared-plan.js';
import type { CircuitDecl, Let } from '../../compiler/syntax/ast.js';
import type { Span } from '../../compiler/syntax/source.js';
import { readImport } from '../../host/node/sources.js';
import { Composition, type Piece } from './composition.js';
import { define } from './define.js';
import { type Entry, namesIn } from './entry.js';
import { Rejection } from './reply.js';
import { holdsIn, reachable, type Scope, type Variable } from './scope.js';

export const CIRCUIT = 'entry';
const VALUE = '_value_of_entry';

export interface Analyzed extends Analysis {
  composition: Composition;
  circuit: CircuitDecl;
}

export interface Runnable {
  composition: Composition;
  bir: string;
  inputs: Variable[];
  /** The variables that follow the value in the OUTPUT. */
  bound: string[];
  /** Those of them that only some paths bind. On the others they are `()`. */
  unsure: ReadonlySet<string>;
}

export class Draft {
  /** With the entry's definitions, but not yet its variables. */
  readonly scope: Scope;
  private readonly mentions: string[];

  /** `path` names the composed file. Throws a `Rejection`, as do the methods. */
  constructor(
    readonly entry: Entry,
    before: Scope,
    private readonly path: string,
  ) {
    const { source, items, statements, value } = entry;
    const [scope, defined] = define(before, items);
    this.scope = scope;
    this.mentions = [
      ...defined,
      ...[...statements, ...(value ? [value] : [])].flatMap((each) => namesIn(source, each)),
    ];
  }

  /** The type of the entry's value, without running anything. */
  inferType(): string {
    const { circuit, checked } = this.accepted(this.analyze(this.compose([], true)));
    const last = circuit.body.statements.findLast((each) => each.kind === 'let') as Let;
    const type = checked?.inference.typeOf(last.value);
    return type && checked ? checked.inference.show(type) : 'never';
  }

  /** The entry as a user would write it into a file: a circuit that gives its value. */
  asCircuit(): Composition {
    const { frame } = this.accepted(this.analyze(this.compose([]))).circuit;
    const read = (frame as Frame).parameters.filter(({ isRead }) => isRead).map(({ name }) => name);
    return this.begin(read, []).add('OUTPUT', this.valuePiece(), '; }');
  }

  /** `fileNumbers` is the session's, for `SharedPlan`. */
  compile(fileNumbers: Map<string, number>): Runnable {
    const { frame } = this.accepted(this.analyze(this.compose([]))).circuit;
    const lets = (frame as Frame).variables.filter(({ role, isRebound }) => role !== 'local' && isRebound);
    const bound = lets.map(({ name }) => name).filter((name) => name !== VALUE);
    // All that the user wrote is accepted by now. What can be new is that the added OUTPUT reads an unbound name.
    const { program, circuit, composition, diagnostics } = this.analyze(this.compose(bound));
    const unbound = diagnostics.filter(({ code }) => code === 'E_MAYBE_UNBOUND');
    const unsure = new Set(unbound.map(({ source, span }) => source.textOf(span)));
    // The annotations were for the checker. Checking them again at run time would cost time and prove nothing.
    for (const param of circuit.params) param.type = null;
    const inputs = circuit.params.map(({ name }) => this.scope.variables.get(name.text) as Variable);
    const bir = withinBirLimit(program, () => emitProgram(program, {}, new SharedPlan(fileNumbers, this.path)));
    if (typeof bir !== 'string') throw new Rejection([{ ...bir, source: this.entry.source }]);
    return { composition, bir, inputs, bound, unsure };
  }

  private valuePiece(): Piece | string {
    return this.entry.value ? this.piece(this.entry.value) : '()';
  }

  private piece(span: Span): Piece {
    return { source: this.entry.source, span };
  }

  /** With `remakes`, a variable that holds a function is described by the expression that made it. */
  private compose(bound: readonly string[], remakes = false): Composition {
    const names = new Set(this.mentions);
    const makers = new Set<string>();
    for (const name of remakes ? names : []) {
      const maker = this.scope.variables.get(name)?.maker;
      if (!maker || !holdsIn(this.scope, maker)) continue;
      makers.add(name);
      for (const each of maker.relies.keys()) names.add(each);
    }
    const variables = [...this.scope.variables].filter(([name]) => names.has(name));
    const inputs = variables.map(([name]) => name).filter((name) => !makers.has(name));
    const lets = variables
      .filter(([name]) => makers.has(name))
      .map(([name, { maker }]) => `let ${name} = ${maker?.text};`);
    const ending = `; OUTPUT (${[VALUE, ...bound].join(', ')},); }`;
    return this.begin(inputs, lets, names).add(`let ${VALUE} =`, this.valuePiece(), ending);
  }

  /** The definitions, the circuit's header and its statements. */
  private begin(
    inputs: readonly string[],
    lets: readonly string[],
    names: Iterable<string> = this.mentions,
  ): Composition {
    const needed = new Set(names);
    const params = inputs.map((name) => {
      const { annotation } = this.scope.variables.get(name) as Variable;
      if (!holdsIn(this.scope, annotation)) return name;
      for (const type of annotation.relies.keys()) needed.add(type);
      return `${name}: ${annotation.text}`;
    });
    const composition = new Composition(this.path);
    for (const { piece } of reachable(this.scope, needed).values()) composition.add(piece, ';');
    composition.add(`PC ${CIRCUIT}(${params.join(', ')}) { ${lets.join(' ')}`);
    for (const statement of this.entry.statements) composition.add(this.piece(statement), ';');
    return composition;
  }

  private analyze(composition: Composition): Analyzed {
    const analysis = analyze(composition.file, { read: readImport });
    return { ...analysis, composition, circuit: analysis.program.entry.tree.circuit as CircuitDecl };
  }

  private accepted(analyzed: Analyzed): Analyzed {
    const whole = this.piece({ start: 0, end: this.entry.source.text.length });
    const errors = analyzed.diagnostics.filter(isError).flatMap((found): Diagnostic[] => {
      const translated = analyzed.composition.translate(found);
      if (translated) return [translated];
      // A variable that the entry only binds anew is an input that nothing reads.
      return found.code === 'E_UNUSED_INPUT' ? [] : [{ ...found, ...whole, related: [], fixes: [] }];
    });
    if (errors.length > 0) throw new Rejection(errors);
    return analyzed;
  }
}
