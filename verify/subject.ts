// A program as the verifier reads it: the BIR that would run, tied back to the declarations in the source.
import { reachableUses } from '../vm/analysis/reach.js';
import { loadBir } from '../vm/bir/load.js';
import type { BirFunction, Program } from '../vm/bir/program.js';
import { analyze } from '../compiler/compile.js';
import { isError } from '../compiler/diagnostics/diagnostic.js';
import { emitProgram } from '../compiler/emit/emit.js';
import { withinBirLimit } from '../compiler/emit/limit.js';
import type { Analysis, CompileOptions, SourceInput } from '../compiler/options.js';
import type { Module, Program as Resolved } from '../compiler/syntax/symbols.js';
import type { Block, CircuitDecl, FunctionDecl, Statement, TestDecl } from '../compiler/syntax/ast.js';

/** A named function or the circuit, outside the library. */
export interface Unit {
  readonly decl: FunctionDecl | CircuitDecl;
  readonly fn: BirFunction;
  /** The same function without a body: it returns if and only if the arguments are valid. `fn` starts like it. */
  readonly gate: BirFunction;
  readonly isInEntryFile: boolean;
}

export interface Subject {
  readonly bir: string;
  readonly program: Program;
  /** In text order, the entry file's last. */
  readonly units: readonly Unit[];
  readonly unitOf: ReadonlyMap<BirFunction, Unit>;
}

export function isInLibrary({ file }: BirFunction): boolean {
  return file.startsWith('stdlib/');
}

/** A host function has nothing to prove: its answer is checked when it comes, and callers may rely on that. */
export function isExtern({ decl }: Unit): boolean {
  return decl.kind === 'function' && decl.isExtern;
}

function blockOf({ start }: Block, statements: Statement[]): Block {
  return { kind: 'block', style: 'braces', start, end: start, statements, tail: null };
}

/** A circuit's gate is a function too, so that it returns. */
function gateOf(decl: FunctionDecl | CircuitDecl): FunctionDecl {
  return { ...decl, kind: 'function', returns: null, ensures: [], isExtern: false, body: blockOf(decl.body, []) };
}

/** A test that names each function in turn. So all are emitted, the private and the unused too, and can be found. */
function indexOf(functions: readonly FunctionDecl[]): TestDecl {
  const mention = (target: FunctionDecl): Statement => {
    const span = { start: 0, end: 0 };
    return {
      kind: 'expression',
      ...span,
      value: { kind: 'name', ...span, path: { ...span, module: null, name: target.name }, target },
    };
  };
  const [{ source, body }] = functions;
  return {
    source,
    start: 0,
    end: 0,
    doc: '',
    annotations: [],
    kind: 'test',
    title: { kind: 'string', value: '', start: 0, end: 0 },
    body: blockOf(body, functions.map(mention)),
    frame: { variables: [], parameters: [], captures: [], result: null, uses: new Set(), operations: new Map() },
  };
}

function declarationsIn({ tree }: Module, entry: Module): (FunctionDecl | CircuitDecl)[] {
  const functions = tree.items.filter((item) => item.kind === 'function');
  return [...functions, ...(tree === entry.tree && tree.circuit ? [tree.circuit] : [])];
}

/** A private function that needs the test runner is test code, and like a `test` block is no part of the program. */
function isTestHelper({ decl, fn }: Unit): boolean {
  return (
    decl.kind === 'function' &&
    fn.name.startsWith('_') &&
    reachableUses([fn]).some(({ operation }) => operation.name === '_ask_runner')
  );
}

function emitSubject(resolved: Resolved): { bir: string; decls: Unit['decl'][] } {
  const { entry } = resolved;
  const decls = resolved.modules
    .filter((module) => module === entry || !module.isLibrary)
    .flatMap((module) => declarationsIn(module, entry));
  const functions = decls.filter((decl) => decl.kind === 'function');
  const items = decls.length > 0 ? [indexOf([...functions, ...decls.map(gateOf)])] : [];
  const bir = emitProgram({ ...resolved, entry: { ...entry, tree: { ...entry.tree, items } } }, { tests: true });
  return { bir, decls };
}

/** As `analyze`, with an error too if the subject's BIR is too large. It holds more than the program's own. */
export function analyzeSubject(file: SourceInput, options: CompileOptions = {}): Analysis {
  const analysis = analyze(file, options);
  const { program, diagnostics } = analysis;
  if (diagnostics.some(isError)) return analysis;
  const emitted = withinBirLimit(program, () => emitSubject(program));
  return 'bir' in emitted ? analysis : { ...analysis, diagnostics: [emitted, ...diagnostics] };
}

/** For a program in which `analyzeSubject` finds no errors. */
export function subjectOf(resolved: Resolved): Subject {
  const { bir, decls } = emitSubject(resolved);
  const functions = decls.filter((decl) => decl.kind === 'function');
  const program = loadBir(bir);
  const named = [...(program.exports.get('test.0')?.references ?? [])];
  const units = decls.map((decl, at) => ({
    decl,
    fn: decl.kind === 'circuit' ? (program.circuit?.fn as BirFunction) : named[at],
    gate: named[functions.length + at],
    isInEntryFile: decl.source === resolved.entry.source,
  }));
  for (const { decl, fn, gate } of units) {
    // A mix-up here would credit one function with the proofs of another.
    const isIt = ({ name, file, params }: BirFunction): boolean =>
      name === decl.name.text && file === decl.source.id && params === decl.params.length;
    if (!isIt(fn) || !isIt(gate)) throw new Error(`the verifier cannot find ${decl.name.text} in the BIR`);
  }
  const examined = units.filter((unit) => !isTestHelper(unit));
  return { bir, program, units: examined, unitOf: new Map(examined.map((unit) => [unit.fn, unit])) };
}
