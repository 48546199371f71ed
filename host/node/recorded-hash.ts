import { readFileSync } from 'node:fs';
import { RECORD_FILE, recordedIn } from '../../bootstrap/record.js';
import { packagePath } from './package.js';

/** The SHA-256 of the self-hosted compiler's BIR, as the package records it; null if that is missing or damaged. */
export function recordedHash(): string | null {
  try {
    return recordedIn(readFileSync(packagePath(RECORD_FILE), 'utf8'));
  } catch {
    return null;
  }
}
