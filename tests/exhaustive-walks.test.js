// Adds a kind to each union of the syntax tree and of BIR, in memory, and expects `tsc` to object in every walker.
// Slow: it type-checks most of the source.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { expect, test } from 'vitest';

const AST = 'compiler/syntax/ast.ts';
const BIR = 'vm/bir/program.ts';

/** For each union: its file, the new member, and the functions that must say what to do with it. */
const UNIONS = {
  Expr: [
    AST,
    "Span & { kind: 'new' }",
    {
      'compiler/resolve/expressions.ts': 'resolveExpr',
      'compiler/check/closure/paths.ts': 'operands',
      'compiler/check/infer/expressions.ts': 'inferByKind',
      'compiler/emit/expressions.ts': 'emitExpr',
      'tools/editor/names.ts': 'inside',
      'tools/format/expressions.ts': 'writeExpr',
    },
  ],
  Step: [
    AST,
    "Span & { kind: 'new' }",
    {
      'compiler/resolve/expressions.ts': 'resolvePostfix',
      'compiler/check/closure/paths.ts': 'postfix',
      'compiler/emit/expressions.ts': 'emitStep',
      'tools/editor/names.ts': 'chain',
    },
  ],
  Statement: [
    AST,
    "Span & { kind: 'new' }",
    {
      'compiler/resolve/statements.ts': 'resolveStatement',
      'compiler/check/closure/paths.ts': 'statement',
      'compiler/check/infer/control.ts': 'statement',
      'compiler/emit/statements.ts': 'emitStatement',
      'tools/editor/names.ts': 'statement',
      'tools/format/control.ts': 'writeStatement',
    },
  ],
  Pattern: [
    AST,
    "Span & { kind: 'new' }",
    {
      'compiler/resolve/data.ts': 'resolve',
      'compiler/resolve/exhaustive.ts': 'familyOf',
      'compiler/check/closure/paths.ts': 'bindAll',
      'compiler/check/infer/patterns.ts': 'collectBindings',
      'compiler/emit/patterns.ts': 'emitTest',
      'tools/editor/names.ts': 'pattern',
    },
  ],
  TypeExpr: [
    AST,
    "Span & { kind: 'new' }",
    {
      'compiler/resolve/types.ts': 'innerTypes',
      'compiler/emit/types.ts': 'isRefined',
    },
  ],
  Item: [
    AST,
    "Declared & { kind: 'new'; name: Name }",
    {
      'compiler/resolve/resolve.ts': 'resolveItem',
      'tools/editor/names.ts': 'item',
      'tools/editor/outline.ts': 'headingsOf',
      'tools/format/items.ts': 'writeItem',
    },
  ],
  Computation: [
    BIR,
    "{ op: 'new computation' }",
    {
      'vm/interpreter/assemble.ts': 'compute',
      'vm/jit/kinds.ts': 'constrainAssignment',
      'vm/jit/values.ts': 'pathsOf',
      'verify/execute/instructions.ts': 'compute',
      'targets/c/assignment.ts': 'wayOf',
      'targets/python/expressions.ts': 'expressionOf',
      'targets/rust/assignment.ts': 'resultOf',
    },
  ],
  Construct: [
    BIR,
    "Nested & { op: 'new construct' }",
    {
      'vm/analysis/liveness.ts': 'through',
      'vm/interpreter/assemble.ts': 'begin',
      'vm/jit/function.ts': 'construct',
      'vm/jit/kinds.ts': 'constrainInstruction',
      'verify/execute/instructions.ts': 'runConstruct',
      'targets/steps.ts': 'open',
      'targets/python/control.ts': 'openRegion',
    },
  ],
  Ending: [
    BIR,
    "Common & { op: 'new ending' }",
    {
      'vm/instructions.ts': 'signalOf',
      'verify/execute/instructions.ts': 'runPlain',
      'targets/c/function.ts': 'writeEnding',
      'targets/python/frame.ts': 'end',
      'targets/rust/function.ts': 'statementOf',
    },
  ],
};

const pathOf = (file) => fileURLToPath(new URL(`../${file}`, import.meta.url));

function programWithNewKinds() {
  const { config } = ts.readConfigFile(pathOf('tsconfig.json'), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson({ ...config.compilerOptions, types: [] }, pathOf(''));
  const host = ts.createCompilerHost(options, true);
  host.readFile = (path) =>
    Object.entries(UNIONS)
      .filter(([, [file]]) => path === pathOf(file))
      .reduce(
        (text, [union, [, member]]) => text.replace(new RegExp(`(export type ${union} =)\\s*\\|?`), `$1 (${member}) |`),
        readFileSync(path, 'utf8'),
      );
  const files = Object.values(UNIONS).flatMap(([, , walkers]) => Object.keys(walkers).map(pathOf));
  return ts.createProgram(files, options, host);
}

function functionsAround(node, position) {
  const inner = ts.forEachChild(node, (child) => (child.pos <= position && position < child.end ? child : undefined));
  const own = ts.isFunctionLike(node) && node.name ? [node.name.text] : [];
  return inner ? [...own, ...functionsAround(inner, position)] : own;
}

test('a new kind of node or instruction is a type error in every walker', { timeout: 180_000 }, () => {
  const program = programWithNewKinds();
  const silent = Object.entries(UNIONS).flatMap(([union, [, , walkers]]) =>
    Object.entries(walkers)
      .filter(([file, name]) => {
        const source = program.getSourceFile(pathOf(file));
        return !program
          .getSemanticDiagnostics(source)
          .some(({ start }) => functionsAround(source, start).includes(name));
      })
      .map(([file, name]) => `${union}: ${name} in ${file}`),
  );
  expect(silent).toEqual([]);
});
