// Finds what a misspelt name was meant to be.
import type { Name } from '../syntax/ast.js';
import { type Fix, replace, safeFix, suggestedFix } from './diagnostic.js';

/** Longer names are not typed by hand, and comparing them is quadratic. */
const LONGEST = 64;

function plain(name: string): string {
  return name.toLowerCase().replaceAll('_', '');
}

/** Up to three candidates that are a few slips away, nearest first. Case and underscores are no slip. */
export function nearest(wanted: string, candidates: Iterable<string>): string[] {
  if (wanted.length > LONGEST) return [];
  const target = plain(wanted);
  const allowed = target.length < 3 ? 0 : target.length < 6 ? 1 : 2;
  return [...new Set(candidates)]
    .filter((candidate) => candidate !== wanted && Math.abs(plain(candidate).length - target.length) <= allowed)
    .map((candidate) => ({ candidate, slips: distance(target, plain(candidate)) }))
    .filter(({ slips }) => slips <= allowed)
    .sort((a, b) => a.slips - b.slips)
    .slice(0, 3)
    .map(({ candidate }) => candidate);
}

/** What sets apart names such as `lock` and `unlock`, `encode` and `decode`, or `min_age` and `max_age`. */
const CONTRASTS = /(?<![a-z])(?:un|in|im|ex|en|de|re|dis|no[nt]?|min|max|[gs](?=et))/g;

/** Whether the names may differ on purpose, so that writing one for the other could turn the meaning around. */
function contrasts(a: string, b: string): boolean {
  const words = (name: string): string => name.replace(/(?<=[a-z])[A-Z]/g, '_$&').toLowerCase();
  const bare = (name: string): string => words(name).replace(CONTRASTS, '').replaceAll('_', '');
  const [x, y] = [a, b].map((name) => name.replace(/\D/g, ''));
  return (x !== '' && y !== '' && x !== y) || (plain(a) !== plain(b) && bare(a) === bare(b));
}

/** A fix for each near name, which is safe if there is no other and the difference looks like a slip. */
export function renamings(name: Name, candidates: Iterable<string>): Fix[] {
  const near = nearest(name.text, candidates);
  const fix = near.length === 1 && !contrasts(name.text, near[0]) ? safeFix : suggestedFix;
  return near.map((meant) => fix(`write \`${meant}\``, replace(name, meant)));
}

/** Insertions, deletions, changes and swaps of neighbours. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, column) => column)];
  for (let i = 1; i <= a.length; i++) {
    const row = (rows[i] = [i]);
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
      }
    }
  }
  return rows[a.length][b.length];
}
