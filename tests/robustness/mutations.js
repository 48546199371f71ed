// Seeded damage to texts.
import fc from 'fast-check';

/** Each would set `globalThis.escaped` if it were ever spliced into generated code. */
export const PAYLOADS = ['"', "'", '`', '*/', '\\', '\n', '\u2028', '${', '</script>'].map(
  (opening) => `${opening}+(globalThis.escaped=1)+${opening}`,
);

const TOKEN = /"(?:[^"\\\n]|\\.)*"|[%@]?[\w.]+|\s+|[^]/gu;

/** Tokens of one class can stand in for each other, which takes a mutant past the parser. */
function classOf(token) {
  return /^["%@]/.test(token) ? token[0] : /^\d/.test(token) ? '0' : /^\w/.test(token) ? 'a' : token.trim() && '+';
}

const EDITS = [
  (tokens, at) => tokens.splice(at, 1),
  (tokens, at, _other, word) => tokens.splice(at, 0, word),
  (tokens, at, _other, word) => tokens.splice(at, 1, word),
  (tokens, at, other) => tokens.splice(at, 0, ...tokens.slice(at, at + (other % 12))),
  ...Array(4).fill((tokens, at, other, word) => {
    const peers = [word, ...tokens].filter((token) => classOf(token) === classOf(tokens[at]));
    tokens[at] = peers[other % 2 === 0 ? 0 : other % peers.length];
  }),
];

/** One of `texts` after a few edits, which draw on its own tokens and on `words`. */
export function mutants(texts, words) {
  const place = fc.noBias(fc.nat(1_000_000));
  const edit = fc.tuple(fc.constantFrom(...EDITS), place, place, fc.constantFrom(...words));
  return fc.tuple(fc.constantFrom(...texts), fc.array(edit, { minLength: 1, maxLength: 3 })).map(([text, edits]) => {
    const tokens = text.match(TOKEN);
    for (const [apply, at, other, word] of edits) if (tokens.length > 0) apply(tokens, at % tokens.length, other, word);
    return tokens.join('');
  });
}
