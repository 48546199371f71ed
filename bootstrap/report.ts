// Presents the result of a bootstrap, as text and as JSON.
import type { Generation, Verdict } from './bootstrap.js';

export const TABLE_HEAD = 'generation  built by      bytes      time  SHA-256\n';

/** The start of a generation's row, which can be shown while it is being built. */
export function rowStart(number: number): string {
  return `Gen${number}`.padEnd(12) + `Gen${number - 1}`.padEnd(8);
}

export function rowEnd({ bytes, milliseconds, sha256 }: Generation): string {
  return `${bytes.toLocaleString('en-US').padStart(11)}${`${milliseconds} ms`.padStart(10)}  ${sha256}\n`;
}

export function describeFailure(verdict: Exclude<Verdict, { kind: 'fixpoint' }>): string {
  const [before, after] = [`Gen${verdict.generation - 1}`, `Gen${verdict.generation}`];
  if (verdict.kind === 'failure') return `No fixpoint: ${before} could not build ${after}.\n${verdict.problem}\n`;
  const side = (name: string, lines: string[]): string =>
    lines.map((text, at) => `  ${name}:${verdict.line + at}: ${text}\n`).join('') || `  ${name} ends before it\n`;
  const head = `No fixpoint: ${after} differs from ${before} at line ${verdict.line}.\n`;
  return head + side(before, verdict.earlier) + side(after, verdict.later);
}

export function describeFixpoint(sha256: string, recorded: string | null): string {
  const fixpoint = 'Fixpoint: Gen1 = Gen2 = Gen3 = Gen4';
  if (sha256 === recorded) return `${fixpoint}, with the recorded hash.\n`;
  return `${fixpoint}, but ${recorded ? `the recorded hash is ${recorded}` : 'there is no readable recorded hash'}.\n`;
}

export function reportJson(generations: readonly Generation[], verdict: Verdict, recorded: string | null): object {
  const { kind, ...details } = verdict;
  const sha256 = verdict.kind === 'fixpoint' ? verdict.sha256 : null;
  return {
    version: 1,
    fixpoint: kind === 'fixpoint',
    sha256,
    recorded,
    matches_recorded: sha256 !== null && sha256 === recorded,
    generations: generations.map(({ number, bytes, milliseconds, sha256 }) => ({
      generation: number,
      bytes,
      milliseconds,
      sha256,
    })),
    mismatch: kind === 'mismatch' ? details : null,
    failure: kind === 'failure' ? details : null,
  };
}
