// The syntax tree. Every node is a span, so a literal's spelling is `source.textOf(node)`.
//
// Whatever can be written as a long chain (`else if`, `a + b + …`, `.f().g()`) is one node with a list, so a walk
// recurses only as deep as the source nests. Fields marked "resolved" are null until compiler/resolve fills them, and
// stay null where it reports an error.
import type { Frame, MonomerTarget, TypeTarget, ValueTarget, Variable } from './symbols.js';
import type { Source, Span } from './source.js';

export interface Name extends Span {
  text: string;
}

/** `name`, or `module.name` through `import … as module`. */
export interface Path extends Span {
  module: Name | null;
  name: Name;
}

export interface SourceTree {
  source: Source;
  /** In text order, with those that stand inside the circuit. */
  items: Item[];
  circuit: CircuitDecl | null;
  /** Every comment, `///` and the `#!` line too, in text order. */
  comments: Span[];
}

export type Item = ImportDecl | ConstDecl | StructDecl | EnumDecl | TypeDecl | FunctionDecl | TestDecl;

/** A declaration's span starts at its first annotation. */
export interface Declared extends Span {
  source: Source;
  /** The `///` lines above it, without their slashes; empty if there are none. */
  doc: string;
  annotations: Annotation[];
}

/** `@confidence(0.9)`, `@authored_by(agent: "x")`, `@security_sensitive`. */
export interface Annotation extends Span {
  name: Name;
  args: { label: Name | null; value: Literal }[];
}

export interface ImportDecl extends Declared {
  kind: 'import';
  isPublic: boolean;
  path: StringLiteral;
  /** `from` is `import { f } from "lib.pcd"`, and `names` is `import "lib.pcd" { f }`. */
  takes: { form: 'all' } | { form: 'alias'; alias: Name } | { form: 'names' | 'from'; names: Name[] };
}

export interface ConstDecl extends Declared {
  kind: 'const';
  name: Name;
  type: TypeExpr | null;
  value: Expr;
  /** Resolved. */
  frame: Frame | null;
}

export interface StructDecl extends Declared {
  kind: 'struct';
  name: Name;
  fields: FieldDecl[];
  /** A closing `..` lets outside data have further keys. */
  isOpen: boolean;
}

export interface FieldDecl extends Span {
  name: Name;
  type: TypeExpr | null;
  /** `= value`, as a constant called `Struct.field` that shares the field's type. */
  default: ConstDecl | null;
}

export interface EnumDecl extends Declared {
  kind: 'enum';
  name: Name;
  variants: VariantDecl[];
}

export interface VariantDecl extends Span {
  name: Name;
  fields: TypeExpr[];
}

/** `type Port = i64 requires { … };`. A `domain` has `range` set, and the parser writes its `base` and `requires`. */
export interface TypeDecl extends Declared {
  kind: 'type';
  name: Name;
  base: TypeExpr;
  requires: Clause[];
  range: { low: Expr; high: Expr } | null;
  /** Resolved. Its one parameter is `self`. */
  frame: Frame | null;
}

export interface FunctionDecl extends Declared {
  kind: 'function';
  name: Name;
  params: Parameter[];
  returns: TypeExpr | null;
  requires: Clause[];
  /** These see `result`, and the parameters as they were passed. */
  ensures: Clause[];
  /** An `extern fn` is answered by the host. Its body is empty, and stands at its `;`. */
  isExtern: boolean;
  body: Block;
  /** Resolved. */
  frame: Frame | null;
}

export interface TestDecl extends Declared {
  kind: 'test';
  title: StringLiteral;
  body: Block;
  /** Resolved. */
  frame: Frame | null;
}

export interface CircuitDecl extends Declared {
  kind: 'circuit';
  name: Name;
  params: Parameter[];
  requires: Clause[];
  /** These see the inputs as they were passed, and as `result` the value of any `OUTPUT`. */
  ensures: Clause[];
  /** Never has a tail. The items between its braces are in `SourceTree.items`. */
  body: Block;
  /** Resolved. Its parameters are `params`, then the extra inputs of the compile options. */
  frame: Frame | null;
}

export interface Parameter extends Span {
  name: Name;
  type: TypeExpr | null;
  /** Resolved. */
  variable: Variable | null;
}

/** `requires { … }`, `ensures { … }` or `invariant { … }`. It holds no `return`, and no jump out of it. */
export interface Clause extends Span {
  condition: Expr;
}

export type TypeExpr = NamedType | TupleType | FunctionType;

/** `i64`, `array<T>`, `map<K, V>`, `Point`, `lib.Port`. */
export interface NamedType extends Span {
  kind: 'named';
  path: Path;
  args: TypeExpr[];
  /** Resolved. Following `TypeDecl.base` from here always ends. */
  target: TypeTarget | null;
}

export interface TupleType extends Span {
  kind: 'tuple';
  parts: TypeExpr[];
}

/** `fn(i64) -> i64`. At run time only "is a function" is checked. */
export interface FunctionType extends Span {
  kind: 'function';
  params: TypeExpr[];
  returns: TypeExpr | null;
}

export type Statement = Let | ExprStatement | Loop | For | While | Jump | Leave;

export interface Let extends Span {
  kind: 'let';
  /** Only names, `_`, and tuples and arrays of them. */
  pattern: Pattern;
  /** Binds this `let` alone, not later ones of the same name. */
  type: TypeExpr | null;
  value: Expr;
}

export interface ExprStatement extends Span {
  kind: 'expression';
  value: Expr;
}

/** Invariants hold before the first round and after each that is not left by `break`. */
interface Repeating extends Span {
  invariants: Clause[];
  body: Block;
}

export interface Loop extends Repeating {
  kind: 'loop';
  count: Expr;
  /** In an invariant it is the number of finished rounds. */
  index: NamePattern | null;
}

export interface For extends Repeating {
  kind: 'for';
  /** As for `let`. Invariants do not see these names, unless the loop counts (ranges.ts). */
  pattern: Pattern;
  over: Expr;
}

export interface While extends Repeating {
  kind: 'while';
  condition: Expr;
}

export interface Jump extends Span {
  kind: 'break' | 'continue';
}

export interface Leave extends Span {
  kind: 'return' | 'output' | 'throw';
  /** Null only for `return;`. */
  value: Expr | null;
}

export type Expr =
  | Literal
  | Interpolation
  | NameExpr
  | Group
  | Sequence
  | MapExpr
  | StructExpr
  | VariantExpr
  | Unary
  | Cast
  | Range
  | Binary
  | Logical
  | Call
  | MonomerCall
  | Postfix
  | Closure
  | Block
  | If
  | Match
  | Try
  | Invalid;

export type Literal = NumberLiteral | StringLiteral | BoolLiteral;

/** A `-` directly before a number is part of the literal. */
export interface NumberLiteral extends Span {
  kind: 'int' | 'float';
  /** As in BIR: an integer in decimal, a float as spelled without underscores. */
  value: string;
}

export interface StringLiteral extends Span {
  kind: 'string';
  value: string;
}

export interface BoolLiteral extends Span {
  kind: 'bool';
  value: boolean;
}

/** `f"a{x}b"`: `texts` has one more element than `values`, and they alternate. */
export interface Interpolation extends Span {
  kind: 'interpolation';
  texts: string[];
  values: Expr[];
  /** For each value, what follows its `:`; empty if nothing does. */
  specs: string[];
}

/** The parser reads `lib.x` and `lib.f(a)` as a postfix chain; the resolver folds that first step into the head. */
export interface NameExpr extends Span {
  kind: 'name';
  path: Path;
  /** Resolved. */
  target: ValueTarget | null;
}

/** Parentheses. */
export interface Group extends Span {
  kind: 'group';
  inner: Expr;
}

export interface Sequence extends Span {
  kind: 'array' | 'tuple';
  elements: Expr[];
}

export interface MapExpr extends Span {
  kind: 'map';
  entries: { key: Expr; value: Expr }[];
}

/** Fields are evaluated in text order, then `base`. In `Point { x }` the value has the span of the name. */
export interface StructExpr extends Span {
  kind: 'struct';
  path: Path;
  fields: { name: Name; value: Expr }[];
  base: Expr | null;
  /** Resolved. */
  target: StructDecl | null;
}

export interface VariantTarget {
  owner: EnumDecl;
  variant: VariantDecl;
}

/** `Shape::Dot`, `Shape::Box(2, 3)`. */
export interface VariantExpr extends Span {
  kind: 'variant';
  path: Path;
  name: Name;
  args: Expr[];
  /** Resolved. */
  target: VariantTarget | null;
}

export type UnaryOperator = '-' | '!' | '~';

export interface Unary extends Span {
  kind: 'unary';
  operator: UnaryOperator;
  operand: Expr;
}

/** `x as f64`, with a name for each `as`. */
export interface Cast extends Span {
  kind: 'cast';
  operand: Expr;
  types: Name[];
}

/** `a..b` or `a..=b`. An end is left out only in `s[a..]` and its like, where the range is the whole index. */
export interface Range extends Span {
  kind: 'range';
  from: Expr | null;
  to: Expr | null;
  isInclusive: boolean;
}

export type BinaryOperator =
  '==' | '!=' | '<' | '<=' | '>' | '>=' | '|' | '^' | '&' | '<<' | '>>' | '+' | '-' | '*' | '/' | '%';

/** Operators of one precedence, applied from the left. But `a < b <= c` is `a < b && b <= c`, with `b` evaluated once. */
export interface Binary extends Span {
  kind: 'binary';
  first: Expr;
  links: Link[];
}

/** Its span is the operator's. */
export interface Link extends Span {
  operator: BinaryOperator;
  operand: Expr;
}

/** `a && b && …` or `a || b || …`. */
export interface Logical extends Span {
  kind: 'logical';
  operator: '&&' | '||';
  operands: Expr[];
}

/** `f(a)` for a name `f`, be it a function, a built-in, a variable or a constant. */
export interface Call extends Span {
  kind: 'call';
  callee: NameExpr;
  args: Expr[];
}

/** `MC_40.CONCAT(a, b)`. */
export interface MonomerCall extends Span {
  kind: 'monomer';
  /** `MC_40`. */
  number: Name;
  name: Name;
  args: Expr[];
  /** Resolved. */
  target: MonomerTarget | null;
}

/** `steps` is empty only where the resolver folded `lib.x`. */
export interface Postfix extends Span {
  kind: 'postfix';
  head: Expr;
  steps: Step[];
}

export type Step = ApplyStep | IndexStep | FieldStep | MethodStep;

export interface ApplyStep extends Span {
  kind: 'apply';
  args: Expr[];
}

export interface IndexStep extends Span {
  kind: 'index';
  index: Expr;
}

/** In a half-written `p.` the name is empty. */
export interface FieldStep extends Span {
  kind: 'field';
  name: Name;
}

/** `.f(a)`. The callee resolves to a built-in or a function, which takes the receiver first. */
export interface MethodStep extends Span {
  kind: 'method';
  callee: NameExpr;
  args: Expr[];
}

export interface Closure extends Span {
  kind: 'closure';
  /** `fn(x) { … }` or `|x| …`. */
  style: 'fn' | 'bars';
  params: Parameter[];
  returns: TypeExpr | null;
  body: Expr;
  /** Resolved. */
  frame: Frame | null;
}

export interface Block extends Span {
  kind: 'block';
  /** `bare` is a match arm such as `_ => return 1`: one statement, with no braces and no `;`. */
  style: 'braces' | 'serial' | 'parallel' | 'bare';
  statements: Statement[];
  /** The last expression if no `;` follows it, be it an `if`, `match`, `try` or block. Without one the value is `()`. */
  tail: Expr | null;
}

export interface If extends Span {
  kind: 'if';
  branches: Branch[];
  otherwise: Block | null;
}

/** Its span starts at its `if`. */
export interface Branch extends Span {
  condition: Expr;
  body: Block;
}

export interface Match extends Span {
  kind: 'match';
  subject: Expr;
  arms: Arm[];
}

export interface Arm extends Span {
  pattern: Pattern;
  guard: Expr | null;
  body: Expr;
}

/** Like `if`, it has the value of the block that finished. */
export interface Try extends Span {
  kind: 'try';
  body: Block;
  error: NamePattern | null;
  handler: Block;
}

/** Stands where a syntax error was reported. */
export interface Invalid extends Span {
  kind: 'invalid';
}

export type Pattern =
  Wildcard | NamePattern | Literal | TuplePattern | ArrayPattern | RangePattern | VariantPattern | OrPattern;

export interface Wildcard extends Span {
  kind: 'wildcard';
}

export interface NamePattern extends Span {
  kind: 'name';
  path: Path;
  /** Resolved: the variable that it binds or, in a `match` only, the constant that it compares with. */
  target: Variable | ConstDecl | null;
}

export interface TuplePattern extends Span {
  kind: 'tuple';
  parts: Pattern[];
}

/** `[a, b]`, `[first, ..rest]`, `[.., last]`. */
export interface ArrayPattern extends Span {
  kind: 'array';
  parts: Pattern[];
  /** The place of the name or `_` that takes all other elements, as an array; -1 if there is none. */
  restAt: number;
}

/** `1..=9`, `LIMIT..`. A name stands for a constant. */
export interface RangePattern extends Span {
  kind: 'range';
  from: Literal | NamePattern | null;
  to: Literal | NamePattern | null;
  isInclusive: boolean;
}

export interface VariantPattern extends Span {
  kind: 'variant';
  path: Path;
  name: Name;
  parts: Pattern[];
  /** Resolved. */
  target: VariantTarget | null;
}

/** Every alternative binds the same variables. */
export interface OrPattern extends Span {
  kind: 'or';
  alternatives: Pattern[];
}
