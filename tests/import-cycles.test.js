import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';

/** Files that call each other because what they walk nests: an expression holds blocks, which hold expressions. */
const GRAMMAR_RECURSION = [
  'compiler/check/infer: conditions control expressions patterns',
  'compiler/emit: control expressions patterns statements',
  'compiler/resolve: expressions statements',
  'compiler/syntax: control expressions items statements',
  'tools/format: control expressions',
  'verify/execute: calls instructions loops',
];

const root = new URL('..', import.meta.url);
const read = (path) => readFileSync(new URL(path, root), 'utf8');

const imports = JSON.parse(read('tsconfig.json'))
  .include.filter((entry) => !entry.includes('.'))
  .flatMap((folder) => readdirSync(new URL(folder, root), { recursive: true }).map((file) => `${folder}/${file}`))
  .filter((file) => /\.tsx?$/.test(file))
  .flatMap((file) =>
    [...read(file).matchAll(/^(?:import|export) (type )?(?:[^;']* from )?'(\.[^']*)\.js'/gm)].map(([, type, path]) => ({
      from: file.replace(/\.tsx?$/, ''),
      to: posix.join(posix.dirname(file), path),
      isTypeOnly: type !== undefined,
    })),
  );

/** Each largest group of nodes that all reach one another, as its sorted names. */
function cycles(edges) {
  const next = new Map(edges.map(({ from }) => [from, []]));
  for (const { from, to } of edges) if (from !== to) next.get(from).push(to);
  const reach = new Map([...next].map(([node, targets]) => [node, new Set(targets)]));
  for (const found of reach.values()) for (const node of found) next.get(node)?.forEach((each) => found.add(each));
  const groups = [...reach].map(([node, found]) => [...found].filter((each) => reach.get(each)?.has(node)).sort());
  return [...new Set(groups.map((group) => group.join(' ')))].filter(Boolean).sort();
}

test('at run time, files import each other only to follow the recursion of a grammar', () => {
  const allowed = GRAMMAR_RECURSION.map((line) => {
    const [folder, names] = line.split(': ');
    return names.replace(/\S+/g, (name) => `${folder}/${name}`);
  });
  expect(cycles(imports.filter(({ isTypeOnly }) => !isTypeOnly))).toEqual(allowed);
});

test('the stages of the compiler do not import each other, even for types', () => {
  const stageOf = (path) => /^compiler\/(syntax|modules|resolve|check|emit|certificate)\//.exec(path)?.[1];
  const edges = imports
    .map(({ from, to }) => ({ from: stageOf(from), to: stageOf(to) }))
    .filter(({ from, to }) => from && to);
  expect(edges).toContainEqual({ from: 'resolve', to: 'modules' });
  expect(cycles(edges)).toEqual([]);
});
