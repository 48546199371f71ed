// What names resolve to. The resolver writes these into the tree (see "resolved" in syntax/ast.ts).
// Library modules are resolved once and shared between compiles, so later stages never write to a tree.
import type {
  CircuitDecl,
  Closure,
  ConstDecl,
  EnumDecl,
  FunctionDecl,
  ImportDecl,
  SourceTree,
  StructDecl,
  TestDecl,
  TypeDecl,
} from './ast.js';
import type { Source, Span } from './source.js';

/** One variable of one frame. Every `let` of a name in a function is the same variable. */
export interface Variable {
  kind: 'variable';
  name: string;
  /** `local` is a name from `as`, `for`, `catch` or a match pattern, and `result` is the one of `ensures`. */
  role: 'parameter' | 'let' | 'local' | 'result';
  /** Where it is first bound. */
  span: Span;
  /** Its place in `Frame.variables`. */
  index: number;
  /** Its BIR register, such as `%total` or `%i.2`. */
  register: string;
  /** In a closure, the variable of the enclosing frame whose value (or lack of one) each call starts from. */
  captured: Variable | null;
  /** Whether anything reads it, contracts and closures included. */
  isRead: boolean;
  /** Whether a `let` writes it. */
  isRebound: boolean;
  /** The offset of each read, and of the end of each `let` that writes it; the latter ascend. */
  reads: number[];
  rebindings: number[];
}

/** Whatever has variables of its own. */
export type Routine = FunctionDecl | CircuitDecl | ConstDecl | TypeDecl | TestDecl | Closure;

export interface Frame {
  variables: Variable[];
  parameters: Variable[];
  /** The variables that have `captured` set. */
  captures: Variable[];
  /** Set if there is an `ensures`. */
  result: Variable | null;
  /** The functions, constants and types that it names, its closures' included, each once. Empty for a closure. */
  uses: Set<Definition>;
  /** The monomers and built-ins that it names, by BIR name, and `output`; as for `uses`, each at its first place. */
  operations: Map<string, Span>;
}

export interface Builtin {
  kind: 'builtin';
  /** Its key in the operation table. */
  name: string;
  /** The numbers of arguments that it takes, ascending. As a value it takes the first. */
  arities: readonly number[];
}

/** An older spelling resolves to the operation that it means. */
export interface MonomerTarget {
  /** A key of the operation table. */
  operation: string;
  /** Integer literals that follow the written arguments. */
  extraArgs: readonly string[];
}

export interface PrimitiveType {
  kind: 'primitive';
  name: 'any' | 'i64' | 'f64' | 'bool' | 'string' | 'function' | 'array' | 'map';
}

/** What a module can offer under a name. */
export type Definition = FunctionDecl | ConstDecl | StructDecl | EnumDecl | TypeDecl | Builtin;

export type ValueTarget = Variable | FunctionDecl | ConstDecl | Builtin;

export type TypeTarget = PrimitiveType | StructDecl | EnumDecl | TypeDecl;

export interface Imported {
  definition: Definition;
  through: ImportDecl;
}

export interface Module {
  source: Source;
  tree: SourceTree;
  isLibrary: boolean;
  /** The module behind each import that could be loaded. */
  dependencies: Map<ImportDecl, Module>;
  own: Map<string, Definition>;
  /** A name with several entries is ambiguous. */
  imported: Map<string, Imported[]>;
  /** From `import … as name`. */
  aliases: Map<string, Module>;
  /** What importers get: its own names that do not start with `_`, and those of `pub import`. */
  offered: Map<string, Definition>;
  /** Each item that a contract or refinement of this file names, and each `OUTPUT` in one. Empty in the library. */
  contractUses: { used: Definition | 'output'; span: Span }[];
}

export interface Program {
  entry: Module;
  /** Each module after those that it imports, so the entry is last. Only the entry's circuit and tests are resolved. */
  modules: Module[];
}
