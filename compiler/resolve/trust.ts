// Checks the rules that annotations such as `@confidence` and `@security_sensitive` impose on an item. They are only
// claims: nothing here checks who made them.
import { renamings } from '../diagnostics/nearest.js';
import type { Annotation, CircuitDecl, Declared, Item } from '../syntax/ast.js';
import type { Namespace } from './namespace.js';

/** Below this confidence, a person must have reviewed the item. */
export const REVIEW_THRESHOLD = 0.8;

const ANNOTATIONS = ['authored_by', 'boundary', 'confidence', 'reviewed_by', 'security_sensitive'];

/** The number in `@confidence(0.9)`, if it is one from 0 to 1. */
export function confidenceIn({ args }: Annotation): number | null {
  const value = args.length === 1 ? args[0].value : null;
  const confidence = value?.kind === 'int' || value?.kind === 'float' ? Number(value.value) : NaN;
  return confidence >= 0 && confidence <= 1 ? confidence : null;
}

/** The text under `label` in an annotation of this name, as in `@reviewed_by(human: "…")`, unless it is empty. */
export function claimOf({ annotations }: Declared, name: string, label: string): string | null {
  for (const { args } of annotations.filter((annotation) => annotation.name.text === name)) {
    for (const { label: given, value } of args) {
      if (given?.text === label && value.kind === 'string' && value.value !== '') return value.value;
    }
  }
  return null;
}

export function checkTrust(names: Namespace, item: Item | CircuitDecl): void {
  for (const annotation of item.annotations) {
    if (!ANNOTATIONS.includes(annotation.name.text)) warnOfUnknown(names, annotation);
    if (annotation.name.text === 'confidence') checkConfidence(names, item, annotation);
    if (annotation.name.text === 'security_sensitive' && !hasContract(item)) {
      names.report('E_TRUST', annotation, 'a security-sensitive item needs a contract', {
        help: 'state what it relies on with `requires { … }`, or what it promises with `ensures { … }`',
      });
    }
  }
}

function warnOfUnknown(names: Namespace, { name }: Annotation): void {
  const fixes = renamings(name, ANNOTATIONS);
  const help = fixes.length > 0 ? null : `the annotations are ${ANNOTATIONS.map((each) => `\`@${each}\``).join(', ')}`;
  names.report('W_UNKNOWN_ANNOTATION', name, `\`@${name.text}\` is not known, and has no effect`, { help, fixes });
}

function hasContract(item: Item | CircuitDecl): boolean {
  return ('requires' in item && item.requires.length > 0) || ('ensures' in item && item.ensures.length > 0);
}

function checkConfidence(names: Namespace, item: Declared, annotation: Annotation): void {
  const confidence = confidenceIn(annotation);
  if (confidence === null) {
    names.report('E_TRUST', annotation, '`@confidence` takes one number from 0 to 1', {
      help: 'write `@confidence(0.9)`',
    });
  } else if (confidence < REVIEW_THRESHOLD && claimOf(item, 'reviewed_by', 'human') === null) {
    names.report('E_TRUST', annotation, `a confidence under ${REVIEW_THRESHOLD} needs a human reviewer`, {
      help: 'once a person has reviewed it, add `@reviewed_by(human: "their name")`',
    });
  }
}
