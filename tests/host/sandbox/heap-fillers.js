// Programs that would fill any heap, one for each way of allocating. Run as a script, under a cap on the heap, this
// prints how each ended; V8 ends the process instead if an allocation is not watched.
//
//   node --max-old-space-size=128 heap-fillers.js ENGINE [NAME…]
import { fileURLToPath } from 'node:url';
import { compile } from '../../../dist/index.js';

const IMPORTS = 'import "stdlib/json.pcd" { parse, stringify }; import "stdlib/string.pcd" { join };';
const FOREVER = 'loop(1000000000000) as i';
const MANY = Array(2000).fill('i').join(', ');

/** Tries the operation on an ever longer `x`, and keeps the results. */
const onLonger = (start, made, longer = 'x + x') =>
  `let x = ${start}; let all = []; ${FOREVER} { let x = ${longer}; let all = push(all, ${made}); }`;
const onText = (seed, made) => onLonger(`"${seed}"`, made);
const onArray = (made, seed = '[1, 2, 3]') => onLonger(seed, made);
/** Keeps ever more results of an operation on one value. */
const repeated = (setUp, made) => `${setUp} let all = []; ${FOREVER} { let all = push(all, ${made}); }`;
const onMap = (made) => repeated('let m = #{}; loop(300000) as k { let m = set(m, k, k); }', made);

export const FILLERS = {
  push: repeated('', 'i'),
  floats: repeated('', 'i * 0.5'),
  'large numbers, then a string': onArray('set(x + [1], 0, "s")', '[5000000000, 6000000000, 7000000000]'),
  ALLOC: onLonger('3', 'MC_16.ALLOC(x)'),
  ZERO: onArray('MC_22.ZERO(x)'),
  'array join': onArray('0'),
  'array slice': onArray('slice(x, 1, len(x) - 1)[0]'),
  'array remove': onArray('remove(x, 2)'),
  'old arrays': repeated('let a = MC_16.ALLOC(500000);', '(set(a, 0, i), find(a, 0), find(set(a, 1, i), 0), a + a)'),
  'array to text': onArray('to_string(x)', `["${'ā'.repeat(300)}"]`),
  'array as bytes': onArray('MC_33.WRITE(1, x, len(x))'),
  'array literal': repeated('', `[${MANY}]`),
  'tuple literal': repeated('', `(${MANY})`),
  'map of numbers': `let m = #{}; ${FOREVER} { let m = set(m, i, i); }`,
  'map of arrays': `let m = #{}; ${FOREVER} { let m = set(m, "key " + i, [i]); }`,
  keys: onMap('keys(m)'),
  values: onMap('values(m)'),
  'short strings': repeated(`let s = "${'ā'.repeat(490)}";`, `[${Array(4).fill('slice(s + i, 1, 500)')}]`),
  'string join': onText('āb', 'find(x, "z")'),
  'string of emoji': onText('😀b', 'x[len(x) - 1]'),
  'string slice': onText('😀b', 'slice(x, 1, len(x) - 1)'),
  UPPER: onText('ΐΐ', 'MC_44.UPPER(x)'),
  LOWER: onText('İİ', 'MC_46.LOWER(x)'),
  TRIM: onText('āb', 'MC_47.TRIM(x + " ")'),
  SPLIT: onText('ā,', 'MC_41.SPLIT(x, ",")'),
  quoting: onText('ā'.repeat(30) + '\\u{1}', 'to_string([x])'),
  'long pattern': onText('āb', 'find(x + "c", x)'),
  YIELD: onText('āb', 'MC_31.YIELD(x)'),
  HASH: onText('āb', 'MC_48.HASH(x)'),
  ENCRYPT: onText('āb', 'MC_51.DECRYPT("k", MC_50.ENCRYPT("k", x))'),
  'caught messages': `let x = "āb"; let all = []; ${FOREVER} { let x = x + x; try { #{}[x]; } catch (e) { let all = push(all, e); } }`,
  prepending: `let a = []; ${FOREVER} { let a = [i, i, i, i, i, i, i, i] + a; }`,
  parse: onLonger('"[1.5,{}]"', 'parse(x)', '"[" + x + "," + x + "]"'),
  stringify: onLonger(`"${'ā'.repeat(400)}"`, 'stringify(x)', '[x, x]'),
  join: onArray('join(x, "")', `["${'ā'.repeat(400)}"]`),
  counters: `${FOREVER} { let _ = MC_118.ATOMIC(i, 1); }`,
  'result of shared arrays': 'let a = MC_16.ALLOC(1000); loop(40) { let a = [a, a]; } OUTPUT a;',
  'result of shared maps':
    'let m = #{}; loop(50000) as i { let m = set(m, "k" + i, i); } loop(40) { let m = #{"a": m, "b": m}; } OUTPUT m;',
};

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [engine, ...names] = process.argv.slice(2);
  const limits = { steps: Infinity, milliseconds: Infinity, memoryBytes: Infinity, outputBytes: Infinity };
  for (const name of names.length > 0 ? names : Object.keys(FILLERS)) {
    const body = FILLERS[name];
    const { program, diagnostics } = compile(
      `${IMPORTS} PC fill { ${body} ${body.includes('OUTPUT') ? '' : 'OUTPUT 0;'} }`,
    );
    if (!program) throw new Error(`${name}: ${diagnostics[0].message}`);
    console.log(`${name}: ${program.run({}, { engine, limits }).fault?.code}`);
  }
}
