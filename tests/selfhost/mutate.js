// Makes small seeded mistakes in a real program.
import { tokenize } from '../../dist/compiler/syntax/lexer.js';
import { Source } from '../../dist/compiler/syntax/source.js';
import { KEYWORDS, PUNCTUATION } from '../../dist/compiler/syntax/tokens.js';
import { Choices, Random } from '../support/generate-types.js';

// prettier-ignore
const VALUES = [
  '0', '1', '-1', '2.5', '""', '"i64"', '"string"', 'true', 'false', '()', '[]', '[1]', '["a"]', '#{}', '#{"k": 1}',
  '(1, "a")', 'len', '(|x| x)', 'get(#{}, 1)', 'f"{1}"', 'MC_27.RET(1)', 'MC_28.JUMP(1)', '{ return; }', 'assert(false)',
];
const TYPES = ['i64', 'f64', 'string', 'bool', 'any', 'array', 'map', 'function', 'array<i64>', '(i64, i64)', '()'];
const WORDS = ['_', 'result', 'self', 'type', 'test', 'pub', 'requires', 'invariant', 'serial', 'MC_40', 'type_of'];
const SCRAPS = ['"', 'f"', '\\', '/*', '-- ', "'", '#', '0x', '1e999', '9223372036854775808', '\n', '\u00a0', '😀'];
const OPERATORS = ['+', '-', '*', '<', '==', '!=', '&&', '||', '&'];
const ANYTHING = [...KEYWORDS, ...PUNCTUATION, ...VALUES, ...WORDS, ...SCRAPS];

/** Most edits keep the syntax sound, so that they get as far as the later stages. */
function edit(random, text, tokens) {
  const spelling = ({ start, end }) => text.slice(start, end);
  const put = ({ start, end }, written) => text.slice(0, start) + written + text.slice(end);
  const some = (...kinds) => {
    const fitting = tokens.filter(({ kind }) => kinds.includes(kind));
    return random.pick(fitting.length > 0 ? fitting : tokens);
  };
  const any = random.pick(tokens);
  const name = some('name');
  const near = tokens.filter(({ kind, start }) => kind === 'name' && Math.abs(start - name.start) < 200);
  const lines = text.split('\n');
  const line = random.pick([...lines.keys()]);
  return random.pick([
    () => put(any, ''),
    () => put(any, random.pick(ANYTHING)),
    () => put(any, `${random.pick(ANYTHING)} ${spelling(any)}`),
    () => put({ start: any.start + 1, end: any.start + 1 }, random.pick(SCRAPS)),
    () => text.slice(0, any.end),
    () => put(name, spelling(some('name'))),
    () => put(name, spelling(random.pick([name, ...near]))),
    () => put(name, random.pick(VALUES)),
    () => put(some('int', 'float', 'string', 'true', 'false'), random.pick(VALUES)),
    () => put(some('int', 'float', 'string', 'true', 'false'), spelling(random.pick([name, ...near]))),
    () => put(name, `${spelling(name)}: ${random.pick(TYPES)}`),
    () => put(some(...OPERATORS), random.pick(OPERATORS)),
    () => put(some('return', 'OUTPUT', 'throw'), random.pick(['', 'return', 'OUTPUT', 'throw'])),
    () => lines.toSpliced(line, 1).join('\n'),
    () => lines.toSpliced(line, 0, random.pick(lines)).join('\n'),
  ])();
}

export function mutate(text, seed) {
  const random = new Choices(new Random(seed));
  for (let edits = random.pick([1, 1, 1, 2]); edits > 0; edits--) {
    const source = new Source('', text);
    text = edit(random, source.text, tokenize(source).tokens).toWellFormed();
  }
  return text;
}
