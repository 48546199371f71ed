// The trust audit: who claims to have written and reviewed each function, beside what the toolchain can establish.
// Annotations are claims. Effects and proofs are not.
import { effectsOf } from '../../vm/analysis/reach.js';
import type { Effect } from '../../vm/operations/operation.js';
import type { DiagnosticJson } from '../../compiler/diagnostics/diagnostic.js';
import type { Analysis } from '../../compiler/options.js';
import type { Definition } from '../../compiler/syntax/symbols.js';
import { claimOf, confidenceIn } from '../../compiler/resolve/trust.js';
import type { CircuitDecl, TypeExpr } from '../../compiler/syntax/ast.js';
import type { FunctionReport, Report, Status } from '../report.js';
import { subjectOf, type Unit } from '../subject.js';
import { type Policy, type Violation, violationsOf } from './policy.js';

export const AUDIT_VERSION = 1;

export interface AuditedItem {
  name: string;
  kind: 'function' | 'circuit';
  file: string;
  line: number;
  authored_by: string | null;
  reviewed_by: string | null;
  confidence: number | null;
  /** The least among all that it can reach, itself included; 1 where none is stated. */
  effective_confidence: number;
  /** The item that has this least confidence, if it is another. */
  limited_by: string | null;
  security_sensitive: boolean;
  effects: Effect[];
  has_contract: boolean;
  /** `none`: it has no obligation. `imported`: it is in another file, and is examined only where it is called. */
  proof: Status | 'error' | 'none' | 'imported';
  /** What the proof takes for granted, if anything. */
  assumes?: string;
}

export interface Audit {
  version: typeof AUDIT_VERSION;
  file: string;
  /** The program compiles, and no rule of the policy is broken. */
  passed: boolean;
  diagnostics: DiagnosticJson[];
  functions: AuditedItem[];
  policy: Policy;
  violations: Violation[];
}

type Item = Exclude<Definition, { kind: 'builtin' }> | CircuitDecl;

function itemsInType(type: TypeExpr | null): Item[] {
  if (type === null) return [];
  if (type.kind === 'tuple') return type.parts.flatMap(itemsInType);
  if (type.kind === 'function') return [...type.params, type.returns].flatMap(itemsInType);
  return [
    ...(type.target === null || type.target.kind === 'primitive' ? [] : [type.target]),
    ...type.args.flatMap(itemsInType),
  ];
}

function itemsNamedBy(item: Item): Item[] {
  if (item.kind === 'struct') return item.fields.flatMap(({ type }) => itemsInType(type));
  if (item.kind === 'enum') return item.variants.flatMap(({ fields }) => fields.flatMap(itemsInType));
  const types = 'params' in item ? item.params.map(({ type }) => type) : [item.kind === 'type' ? item.base : item.type];
  const named = [...(item.frame?.uses ?? [])].filter((used) => used.kind !== 'builtin');
  return [...named, ...[...types, 'returns' in item ? item.returns : null].flatMap(itemsInType)];
}

/** Through calls, function values, constants and the refinements of types. The roots come first. */
function reachableItems(roots: readonly Item[]): Set<Item> {
  const reached = new Set(roots);
  for (const item of reached) for (const next of itemsNamedBy(item)) reached.add(next);
  return reached;
}

/** The lowest, should it state several. */
function statedConfidence({ annotations }: Item): number | null {
  const stated = annotations.flatMap((annotation) =>
    annotation.name.text === 'confidence' ? (confidenceIn(annotation) ?? []) : [],
  );
  return stated.length > 0 ? Math.min(...stated) : null;
}

const CONTRACT_KINDS = ['ensures', 'refinement', 'invariant', 'assert'];

function auditUnit({ decl, fn, gate }: Unit, proof: FunctionReport | undefined): AuditedItem {
  const confidenceOf = (item: Item): number => statedConfidence(item) ?? 1;
  const weakest = [...reachableItems([decl])].reduce((a, b) => (confidenceOf(b) < confidenceOf(a) ? b : a));
  const isIdle = proof?.obligations.length === 0 && proof.status === 'proved';
  return {
    name: decl.name.text,
    kind: decl.kind,
    file: decl.source.path,
    line: fn.line,
    authored_by: claimOf(decl, 'authored_by', 'agent') ?? claimOf(decl, 'authored_by', 'human'),
    reviewed_by: claimOf(decl, 'reviewed_by', 'human'),
    confidence: statedConfidence(decl),
    effective_confidence: confidenceOf(weakest),
    limited_by: weakest === decl ? null : weakest.name.text,
    security_sensitive: decl.annotations.some(({ name }) => name.text === 'security_sensitive'),
    effects: effectsOf([fn]),
    has_contract:
      gate.body.some(({ op }) => op !== 'check' && op !== 'move') ||
      (decl.kind === 'function' && decl.ensures.length > 0) ||
      (proof?.obligations.some(({ kind }) => CONTRACT_KINDS.includes(kind)) ?? false),
    proof: isIdle ? 'none' : (proof?.status ?? 'imported'),
    ...(proof?.assumes !== undefined && { assumes: proof.assumes }),
  };
}

/** The entry file's functions and circuit, then the functions of the user's other files that they can reach. */
function auditUnits({ program }: Analysis, report: Report): AuditedItem[] {
  const { units } = subjectOf(program);
  const own = units.filter(({ isInEntryFile }) => isInEntryFile).sort((a, b) => a.decl.start - b.decl.start);
  const reached = reachableItems(own.map(({ decl }) => decl));
  const imported = units.filter(({ isInEntryFile, decl }) => !isInEntryFile && reached.has(decl));
  return [...own, ...imported].map((unit, at) => auditUnit(unit, report.functions.at(at)));
}

/** `report` is the verification of the same analysis. */
export function auditAnalysis(analysis: Analysis, report: Report, policy: Policy = {}): Audit {
  const { file, diagnostics } = report;
  const compiles = diagnostics.length === 0;
  const functions = compiles ? auditUnits(analysis, report) : [];
  const violations = compiles ? violationsOf(functions, policy) : [];
  return {
    version: AUDIT_VERSION,
    file,
    passed: compiles && violations.length === 0,
    diagnostics,
    functions,
    policy,
    violations,
  };
}
