// Tells why RE2 would refuse a pattern. Loading re2js to ask it would cost more than the rest of a check, so this reads
// the syntax itself. It never blames a valid pattern, and does not know the names of Unicode's classes.
const MAX_REPEAT = 1000;
const MAX_LENGTH = 10_000;

const ESCAPE =
  /\\(?:x[\da-fA-F]{2}|x\{[\da-fA-F]+\}|0[0-7]{0,2}|[1-7][0-7]{1,2}|[pP]\{[^}]*\}|[pP][A-Z]|[afnrtvdDsSwW]|[^a-zA-Z\d])/uy;
const ANCHOR_OR_QUOTE = /\\(?:[AbBCz]|Q.*?(?:\\E|$))/sy;
const GROUP = /\((?!\?)|\(\?P?<(\w+)>|\(\?[imsU]*(?:-[imsU]+)?[:)]/y;
const REPEAT = /(?:[*+?]|\{(0|[1-9]\d{0,7})(?:,(0|[1-9]\d{0,7})?)?\})\??/y;
const NAMED_CLASS = /\[:.*?:\]/sy;
const CLASS_NAME = /^\[:\^?(?:alnum|alpha|ascii|blank|cntrl|digit|graph|lower|print|punct|space|upper|word|xdigit):\]$/;
const CHARACTER = /./suy;

class Reader {
  private at = 0;

  constructor(private readonly pattern: string) {}

  private take(form: RegExp): RegExpExecArray | null {
    form.lastIndex = this.at;
    const found = form.exec(this.pattern);
    if (found) this.at = form.lastIndex;
    return found;
  }

  flaw(): string | null {
    const names = new Set<string>();
    let depth = 0;
    let last: 'nothing' | 'repeat' | 'operand' = 'nothing';
    while (this.at < this.pattern.length) {
      const next = this.pattern[this.at];
      const repeat = this.take(REPEAT);
      if (repeat) {
        const [least, most] = [Number(repeat[1] ?? 0), Number(repeat[2] ?? repeat[1] ?? 0)];
        if (last !== 'operand')
          return `a \`${repeat[0]}\` with ${last === 'repeat' ? 'another repetition' : 'nothing'} before it`;
        if (least > most || most > MAX_REPEAT)
          return `the count \`${repeat[0]}\`, which is backwards or over ${MAX_REPEAT}`;
        last = 'repeat';
      } else if (next === '(') {
        const group = this.take(GROUP);
        if (!group)
          return /^\(\?<?[=!]/.test(this.pattern.slice(this.at))
            ? 'a look-ahead or look-behind'
            : 'a kind of `(?` that RE2 lacks';
        if (names.has(group[1])) return `two groups named \`${group[1]}\``;
        if (group[1]) names.add(group[1]);
        const opens = !group[0].endsWith(')');
        if (opens) depth++;
        last = opens ? 'nothing' : 'operand';
      } else {
        if (next === ')' && depth-- === 0) return 'a `)` that closes nothing';
        const flaw =
          next === '[' ? this.flawInClass() : this.take(ANCHOR_OR_QUOTE) || this.character() ? null : this.badEscape();
        if (flaw) return flaw;
        last = next === '|' ? 'nothing' : 'operand';
      }
    }
    return depth > 0 ? 'a `(` that is never closed' : null;
  }

  /** Undefined at an escape that RE2 lacks. */
  private character(): string | undefined {
    return this.take(this.pattern[this.at] === '\\' ? ESCAPE : CHARACTER)?.[0];
  }

  private badEscape(): string {
    const escape = this.pattern.slice(this.at, this.at + 2);
    return /[1-9k]/.test(escape) ? 'a back-reference' : `the escape \`${escape}\`, which RE2 lacks`;
  }

  private flawInClass(): string | null {
    const { pattern } = this;
    this.take(/\[\^?/y);
    const first = this.at;
    while (this.at === first || pattern[this.at] !== ']') {
      if (this.at >= pattern.length) return 'a `[` that is never closed';
      const named = this.take(NAMED_CLASS)?.[0];
      if (named && !CLASS_NAME.test(named)) return 'a class name that RE2 lacks';
      if (named) continue;
      const low = this.character();
      if (low === undefined) return this.badEscape();
      if (/^\\[dDsSwWpP]/.test(low) || !this.take(/-(?=[^\]])/y)) continue;
      const high = this.character();
      if (high === undefined) return this.badEscape();
      const [from, to] = [low, high].map((end) => (end[0] === '\\' ? NaN : (end.codePointAt(0) as number)));
      if (from > to || /^\\[dDsSwWpP]/.test(high)) return `the range \`${low}-${high}\`, which holds nothing`;
    }
    this.at++;
    return null;
  }
}

/** Completes "this pattern has …"; null if nothing is wrong, as far as can be told. */
export function flawInPattern(pattern: string): string | null {
  return pattern.length > MAX_LENGTH ? null : new Reader(pattern).flaw();
}
