// Finds what a misspelt name was meant to be.
import type { Name } from '../syntax/ast.js';
import { type Fix, replace, safeFix, suggestedFix } from './diagnostic.js';

/** Longer names are not typed by hand, and comparing them is quadratic. */
const LONGEST = 64;

/** Up to three candidates that are a few slips away, nearest first. Case and underscores are no slip. */
export function nearest(wanted: string, candidates: Iterable<string>): string[] {
  if (wanted.length > LONGEST) return [];
  const plain = (name: string): string => name.toLowerCase().replaceAll('_', '');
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

/** A fix for each near name, which is safe if there is no other. */
export function renamings(name: Name, candidates: Iterable<string>): Fix[] {
  const near = nearest(name.text, candidates);
  const fix = near.length === 1 ? safeFix : suggestedFix;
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
