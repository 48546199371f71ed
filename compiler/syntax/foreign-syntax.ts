// Recognises syntax from other languages once the parser has failed, so that the error can say how PCD writes it. This
// changes only the wording of an error, never its place or whether there is one, so the self-hosted compiler needs none
// of it.
import {
  type Details,
  type Fix,
  insert,
  onlySuggested,
  replace,
  safeFix,
  suggestedFix,
} from '../diagnostics/diagnostic.js';
import type { Expr } from './ast.js';
import type { Cursor } from './cursor.js';
import type { Span } from './source.js';
import type { Token } from './tokens.js';

export interface ForeignSyntax extends Details {
  message: string;
}

function respell(message: string, span: Span, text: string): ForeignSyntax {
  return { message, fixes: [safeFix(text ? `write \`${text.trim()}\`` : 'remove it', replace(span, text))] };
}

function wordOf(token: Token): string {
  return token.kind === 'name' ? token.value : token.kind;
}

/** The foreign syntax behind an unexpected current token. */
export function foreignSyntaxAt(cursor: Cursor, expected: string): ForeignSyntax | null {
  const [before, token, after] = [cursor.peek(-1), cursor.token, cursor.peek(1)];
  const pair = { start: before.start, end: token.end };
  if (before.end === token.start) {
    const joined = cursor.source.textOf(pair);
    if (joined === '===' || joined === '!==') return respell('`==` and `!=` never convert', pair, before.kind);
    if (joined === '**') return { message: 'PCD has no `**`', help: 'write `pow(a, b)`, from "stdlib/math.pcd"' };
    if (joined === '-;' && cursor.peek(-2).kind === '-') return foreignDecrement(cursor);
    if (before.kind === '.' && token.kind === 'int' && expected !== 'an expression') {
      return respell('a tuple is indexed with brackets', pair, `[${token.value}]`);
    }
  }
  const upToToken = { start: before.start, end: token.start };
  if (wordOf(before) === 'mut') return respell('PCD has no `mut`: any `let` can be repeated', upToToken, '');
  if (wordOf(before) === 'new') return { message: 'PCD has no `new`', help: 'write `Point { x: 1, y: 2 }`' };
  if (wordOf(before) === 'lambda') return { message: 'PCD has no `lambda`', help: CLOSURE };
  if (wordOf(before) === 'not') return { message: '`not` is written `!`', help: 'write `!ready` or `!(a == b)`' };
  if (cursor.peek(-2).kind === 'fn' && token.kind === '<') {
    return { message: 'PCD has no type parameters', help: 'a parameter without a type takes any value' };
  }
  if (before.kind === '{' && wordOf(cursor.peek(-2)) === 'finally') return foreignStatement(cursor, cursor.index - 2);
  if (before.kind === 'loop') return { message: '`loop` takes a count', help: 'write `loop(10) as i { … }`' };
  if (cursor.peek(-2).kind === 'for' && before.kind === '(') return COUNTING_FOR;
  if (cursor.peek(-3).kind === 'for' && cursor.peek(-2).kind === '(') {
    return token.kind === 'in' ? { message: '`for` takes no parentheses', help: 'write `for x in xs`' } : COUNTING_FOR;
  }
  return foreignBinding(cursor, expected) ?? foreignToken(token, after, expected);
}

const REBIND = 'bind the name again, as in `let i = i + 1;`';
const NEW_FIELD = 'build a changed copy, as in `let p = Point { x: 5, ..p };`';
const NEW_ELEMENT = 'build a changed copy, as in `let a = set(a, i, value);`';
const BRACES = 'write `if c { return x; }`';
const CLOSURE = 'a closure is written `|x| x + 1` or `fn(x) { x + 1 }`';
const COUNTING_FOR: ForeignSyntax = {
  message: 'PCD has no `for (start; test; step)`',
  help: 'count with `for i in 0..n { … }`, or walk a collection with `for x in xs { … }`',
};

/** Ways to bind names that PCD's patterns and parameters lack. */
function foreignBinding(cursor: Cursor, expected: string): ForeignSyntax | null {
  const [opener, { kind }] = [cursor.peek(-2).kind, cursor.token];
  if (opener === 'for' && kind === ',') {
    const help = 'walk a map with `for k in m` and read `m[k]`, or take tuples apart with `for (a, b) in pairs`';
    return { message: '`for` binds one name or one tuple', help };
  }
  if (opener === 'let' && (kind === '[' || kind === '.')) {
    return { message: '`let` binds a whole name: values never change', help: kind === '[' ? NEW_ELEMENT : NEW_FIELD };
  }
  if (kind === '(' && expected === 'a parameter name') {
    return { message: 'a parameter is one name', help: 'take a tuple apart in the body: `let (a, b) = pair;`' };
  }
  return null;
}

/** The cursor stands at the `;` of `i--;`. */
function foreignDecrement(cursor: Cursor): ForeignSyntax {
  const [message, name] = ['PCD has no `--`', cursor.peek(-3)];
  if (name.kind !== 'name' || ![';', '{', '}'].includes(cursor.peek(-4).kind)) return { message, help: REBIND };
  const whole = { start: name.start, end: cursor.end };
  return unlessCaptured(cursor, name, respell(message, whole, `let ${name.value} = ${name.value} - 1`));
}

function foreignToken(token: Token, after: Token, expected: string): ForeignSyntax | null {
  switch (wordOf(token)) {
    case 'and':
      return respell('`and` is written `&&`', token, '&&');
    case 'or':
      return respell('`or` is written `||`', token, '||');
    case 'of':
      return expected === '`in`' ? respell('a `for` loop uses `in`', token, 'in') : null;
    case 'in':
      return { message: '`in` belongs to `for` only', help: 'test for an element with `contains(xs, x)`' };
    case 'OUTPUT':
    case 'return':
    case 'break':
    case 'continue':
    case 'throw':
      return expected === '`{`' ? { message: 'a body stands in braces, even one statement', help: BRACES } : null;
    case '=>':
      return expected === 'an expression' ? null : { message: '`=>` belongs to `match` only', help: CLOSURE };
    case '..':
      return {
        message: 'PCD has no `..` here',
        help: 'a range has two ends, as in `0..n`, unless it is an index: `s[2..]`',
      };
    case '++':
      return { message: 'PCD has no `++`', help: REBIND };
    case '=':
      if (expected !== '`{`' && !expected.includes('`)`')) return null;
      return {
        message: '`=` belongs to `let` only',
        help: 'compare with `==`; arguments have no names and no defaults',
        fixes: [suggestedFix('write `==`', replace(token, '=='))],
      };
    case ':':
      return foreignColon(expected);
    case '.':
      if (after.kind !== 'int' || after.start !== token.end) return null;
      return respell('a float starts with a digit', token, '0.');
    default:
      return null;
  }
}

function foreignColon(expected: string): ForeignSyntax | null {
  if (expected === '`{`') return { message: 'a block is written in braces', help: 'a return type follows `->`' };
  if (expected === '`]`') return { message: 'PCD has no `[from:to]`', help: 'write `x[from..to]`' };
  return null;
}

const RESPELLED = new Map(
  Object.entries({
    let: ['var', 'val', 'auto', 'local', 'int', 'float', 'string', 'bool'],
    fn: ['def', 'function', 'func', 'fun'],
    'else if': ['elif', 'elsif', 'elseif'],
    OUTPUT: ['output', 'Output'],
    PC: ['pc', 'circuit'],
    throw: ['raise'],
    for: ['foreach'],
  }).flatMap(([keyword, words]) => words.map((word) => [word, keyword] as const)),
);

const HELP = new Map([
  ['class', 'declare data with `struct Point { x, y }`, and functions beside it: `p.area()` calls `area(p)`'],
  ['impl', 'declare functions beside the struct: `p.area()` calls `area(p)`'],
  ['switch', 'write `match x { 1 => a, _ => b }`'],
  ['use', 'write `import "stdlib/math.pcd";`'],
  ['from', 'write `import { f, g } from "lib.pcd";`'],
  ['finally', 'put those statements after the `try`'],
  ['except', 'write `try { … } catch (err) { … }`'],
]);

/** The foreign syntax behind a statement or item whose first word, the token at `index`, leads nowhere. */
export function foreignStatement(cursor: Cursor, index: number): ForeignSyntax | null {
  const [first, second, third] = [0, 1, 2].map((distance) => cursor.peek(index + distance - cursor.index));
  if (first.kind !== 'name') return null;
  const word = first.value;
  if (word === 'pub' || word === 'export') {
    const message = `\`${word}\` is not needed: every name that does not start with \`_\` is public`;
    return respell(message, { start: first.start, end: second.start }, '');
  }
  if (word === 'bir' && second.kind === 'int') return { message: 'this is BIR, not PCD', help: '`brikc run` runs it' };
  // Without its type, `float x = 1` would divide as an integer.
  if (word === 'float' && second.kind === 'name' && third.kind === '=') {
    return respell('a type follows its name', { start: first.start, end: second.end }, `let ${second.value}: f64`);
  }
  if (second.kind === '!' && third.kind === '(') {
    return { message: 'PCD has no macros', help: `call a function, as in \`println(f"x is {x}")\`` };
  }
  const keyword = RESPELLED.get(word);
  // `int x = 1` is a variable, but `int main()` is not.
  if (keyword && (keyword !== 'let' || third.kind !== '('))
    return respell(`\`${word}\` is written \`${keyword}\` in PCD`, first, keyword);
  const help = HELP.get(word);
  return help ? { message: `PCD has no \`${word}\` statement`, help } : null;
}

/** For `target = value`, `target += value` and `target++`, which has no `value`. */
export function foreignAssignment(cursor: Cursor, target: Expr, operator: Token, value: Expr | null): ForeignSyntax {
  const message = `PCD has no ${operator.kind === '=' ? 'assignment' : `\`${operator.kind}\``}`;
  if (target.kind === 'name' || (target.kind === 'tuple' && operator.kind === '=')) {
    const fixes = [rebinding(cursor, target, operator, value)];
    return unlessCaptured(cursor, target, { message: `${message}: \`let\` binds a name again`, fixes });
  }
  const help = target.kind === 'postfix' && target.steps.at(-1)?.kind === 'field' ? NEW_FIELD : NEW_ELEMENT;
  return { message: `${message}: values never change`, help };
}

/** How far back a closure is searched for a name's own `let`. */
const TOKENS_SEARCHED = 1000;

/** Other languages change a captured variable, and a `let` would quietly not. */
function unlessCaptured(cursor: Cursor, target: Span, foreign: ForeignSyntax): ForeignSyntax {
  if (cursor.closureStart === null) return foreign;
  const name = cursor.source.textOf(target);
  for (let back = Math.min(cursor.index - cursor.closureStart, TOKENS_SEARCHED); back > 1; back--) {
    if (cursor.peek(-back).kind === 'let' && wordOf(cursor.peek(1 - back)) === name) return foreign;
  }
  const help = 'a `let` in a closure changes nothing outside it: return the new value, or use a `for` loop';
  return { ...foreign, help, fixes: foreign.fixes?.map(onlySuggested) };
}

function rebinding(cursor: Cursor, target: Expr, operator: Token, value: Expr | null): Fix {
  const add = insert(target.start, 'let ');
  if (operator.kind === '=') return safeFix('add `let`', add);
  const [name, sign] = [cursor.source.textOf(target), operator.kind[0]];
  const title = `write \`let ${name} = ${name} ${sign} …\``;
  if (!value) return safeFix(title, add, replace({ start: target.end, end: operator.end }, ` = ${name} + 1`));
  const between = { start: target.end, end: value.start };
  if (value.kind !== 'binary' && value.kind !== 'logical') {
    return safeFix(title, add, replace(between, ` = ${name} ${sign} `));
  }
  return safeFix(title, add, replace(between, ` = ${name} ${sign} (`), insert(value.end, ')'));
}
