// Randomness, and the types that generate.js steers by. Equal types are one object.

/** Mulberry32. */
export class Random {
  constructor(seed) {
    this.state = Math.imul(seed + 1, 0x9e3779b1);
  }

  next() {
    let bits = (this.state = (this.state + 0x6d2b79f5) | 0);
    bits = Math.imul(bits ^ (bits >>> 15), bits | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  }
}

export const [I64, F64, BOOL, STRING, ANY] = ['i64', 'f64', 'bool', 'string', 'any'].map((kind) => ({
  kind,
  text: kind,
}));

export const SCALARS = [I64, I64, I64, F64, BOOL, STRING, STRING];

export class Choices {
  /** The structs and enums. */
  named = [];
  known = new Map();
  names = 0;

  constructor(random) {
    this.random = random;
  }

  chance(probability) {
    return this.random.next() < probability;
  }

  between(low, high) {
    return low + Math.floor(this.random.next() * (high - low + 1));
  }

  pick(options) {
    return options[this.between(0, options.length - 1)];
  }

  times(low, high, make) {
    return Array.from({ length: this.between(low, high) }, make);
  }

  fresh(prefix) {
    return prefix + ++this.names;
  }

  intern(type) {
    if (!this.known.has(type.text)) this.known.set(type.text, type);
    return this.known.get(type.text);
  }

  arrayOf(item) {
    return this.intern({ kind: 'array', text: `array<${item.text}>`, item });
  }

  mapOf(key, item) {
    return this.intern({ kind: 'map', text: `map<${key.text}, ${item.text}>`, key, item });
  }

  tupleOf(parts) {
    return this.intern({ kind: 'tuple', text: `(${parts.map(({ text }) => text).join(', ')})`, parts });
  }

  /** A type whose values can be printed and compared. */
  dataType(depth) {
    if (depth === 0 || this.chance(0.5)) return this.pick(SCALARS);
    const inner = () => this.dataType(depth - 1);
    return this.pick([
      () => this.arrayOf(inner()),
      () => this.arrayOf(inner()),
      () => this.arrayOf(ANY),
      () => this.mapOf(this.pick([STRING, STRING, I64]), inner()),
      () => this.tupleOf(this.times(2, 3, inner)),
      () => this.pick(this.named) ?? I64,
      () => ANY,
    ])();
  }

  anyType() {
    if (this.chance(0.88)) return this.dataType(2);
    const [param, result] = [this.pick(SCALARS), this.dataType(1)];
    return this.intern({ kind: 'function', text: `fn(${param.text}) -> ${result.text}`, param, result });
  }
}
