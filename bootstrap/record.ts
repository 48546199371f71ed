// The recorded hash of the fixpoint, which ships in the package.

/** From the package's root. */
export const RECORD_FILE = 'bootstrap/fixpoint.json';

const VERSION = 1;

export function recordText(sha256: string): string {
  return `${JSON.stringify({ version: VERSION, sha256 }, null, 2)}\n`;
}

/** Null if the text is no record of this version. */
export function recordedIn(text: string): string | null {
  try {
    const { version, sha256 } = JSON.parse(text) as { version?: unknown; sha256?: unknown };
    return version === VERSION && typeof sha256 === 'string' && /^[0-9a-f]{64}$/.test(sha256) ? sha256 : null;
  } catch {
    return null;
  }
}
