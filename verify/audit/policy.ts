// What `--policy` asks of an audit.
import type { AuditedItem } from './audit.js';

export interface Policy {
  min_confidence?: number;
  contracts?: 'all_verified';
  reviewed?: 'all';
}

export interface Violation {
  rule: keyof Policy;
  /** Null if it is the whole file that breaks the rule. */
  function: string | null;
  message: string;
}

const RULES = 'min_confidence=0.9, contracts=all_verified and reviewed=all';

function parseRule(rule: string): Policy | string {
  const [name, value = ''] = rule.split(/=(.*)/s).map((part) => part.trim());
  if (name === 'contracts')
    return value === 'all_verified' ? { contracts: value } : `contracts must be all_verified, got "${value}"`;
  if (name === 'reviewed') return value === 'all' ? { reviewed: value } : `reviewed must be all, got "${value}"`;
  if (name !== 'min_confidence') return `"${name}" is no rule; the rules are ${RULES}`;
  const isFraction = /^(\d+\.?\d*|\.\d+)$/.test(value) && Number(value) <= 1;
  return isFraction ? { min_confidence: Number(value) } : `min_confidence must be a number from 0 to 1, got "${value}"`;
}

/** Reads `min_confidence=0.9,contracts=all_verified,reviewed=all`. A rule that is not understood is never ignored. */
export function parsePolicy(text: string): { policy: Policy } | { problem: string } {
  const policy: Policy = {};
  for (const rule of text.split(',')) {
    const parsed = parseRule(rule);
    if (typeof parsed === 'string') return { problem: parsed };
    const [name] = Object.keys(parsed);
    if (name in policy) return { problem: `${name} is given twice` };
    Object.assign(policy, parsed);
  }
  return { policy };
}

function violationsOfItem(item: AuditedItem, policy: Policy): Violation[] {
  const { name, effective_confidence: confidence, limited_by: weakest, proof } = item;
  const found: Violation[] = [];
  const add = (rule: keyof Policy, message: string): unknown => found.push({ rule, function: name, message });
  if (confidence < (policy.min_confidence ?? 0)) {
    add(
      'min_confidence',
      `${name} has the confidence ${confidence}${weakest === null ? '' : `, through ${weakest}`}, under ${policy.min_confidence}`,
    );
  }
  if (policy.reviewed && item.reviewed_by === null) add('reviewed', `${name} has no @reviewed_by(human: "…")`);
  if (policy.contracts && proof === 'error') add('contracts', `${name} has a requires that nothing satisfies`);
  if (policy.contracts && (proof === 'refuted' || proof === 'unknown'))
    add('contracts', `${name} has an obligation that is ${proof}`);
  return found;
}

export function violationsOf(items: readonly AuditedItem[], policy: Policy): Violation[] {
  const violations = items.flatMap((item) => violationsOfItem(item, policy));
  const isVerified = ({ proof }: AuditedItem): boolean => proof !== 'none' && proof !== 'imported';
  const hasWork = items.some(({ has_contract: hasContract }) => hasContract) && items.some(isVerified);
  if (policy.contracts && !hasWork)
    violations.push({ rule: 'contracts', function: null, message: 'there is no contract to verify' });
  return violations;
}
