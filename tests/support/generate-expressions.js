// Expressions of a wanted type, for generate.js. Nothing here more than adds to the size of a value, so that loops
// cannot make one explode: whatever joins two values is cut short.
import { ANY, BOOL, Choices, F64, I64, SCALARS, STRING } from './generate-types.js';

const EDGES = [
  ...[
    '255',
    '256',
    '0xFF00',
    '0b1011',
    '1_000_003',
    '2147483647',
    '2147483648',
    '-2147483649',
    '4294967296',
    '94906267',
  ],
  ...['9007199254740991', '9007199254740993', '-9007199254740992', '9223372036854775807', '-9223372036854775808'],
];
const FLOATS = ['0.0', '0.5', '-1.5', '2.0', '0.1', '3.25', '2e-3', '1e21', '-7.75', '123456.789'];
const STRINGS = [
  '',
  'a',
  'b',
  'Hi',
  'a,b',
  ' x ',
  '12',
  '-7',
  'é',
  '日本',
  'a😀',
  '\\n',
  '\\"\\\\',
  '\\u{1F600}z',
  '{}',
];
const BYTE_PAIRS = ['00.ADD8', '01.SUB8', '02.MUL8', '07.POW8', '08.AND8', '09.OR8', '10.XOR8', '12.SHL8', '14.ROTL8'];

// In a form, <i> <f> <b> <s> stand for an operand of that scalar type, <n> for a small literal, <d> for any data, <t>
// for the wanted type, <e> for its element, <k> for its key, <A> for an array of the wanted type and <I> for array<i64>.
const FORMS = {
  i64: [
    ...['+', '-', '*', '+', '-', '&', '|', '^'].map((operator) => `<i> ${operator} <i>`),
    ...[
      '<i> + <i> * <i> - <i>',
      '<i> / (<i> | 1)',
      '<i> % 7',
      '<i> << <n>',
      '<i> >> (<i> & 63)',
      '-(<i>)',
      '~<i>',
      '<i> + <b>',
    ],
    ...[
      'len(<s>)',
      '<I>.len()',
      'MC_43.LEN(<s>)',
      'find(<s>, <s>)',
      'find(<I>, <i>)',
      'to_int(<f>)',
      'to_int(<s>)',
      'ord(<s> + "z")',
    ],
    ...[
      'wrapping_add(<i>, <i>)',
      'wrapping_mul(<i>, <i>)',
      'abs(<i>)',
      'min(<i>, <i>)',
      'clamp(<i>, 0, 9)',
      'sum(<I>)',
    ],
    ...[
      'gcd(<i>, <i>)',
      'pow(<i>, <n>)',
      'MC_03.DIV8(<i>, 7)[1]',
      'MC_11.NOT8(<i>)',
      'MC_04.INC(<i>)',
      '<byte>(<i>, <i>)',
      '<byte>(<i>, <b>)',
    ],
  ],
  f64: [
    ...['<f> + <f>', '<f> - <i>', '<i> * <f>', '<f> / <f>', '<f> % 2.5', '-(<f>)', 'to_float(<i>)'],
    ...['MC_64.FADD(<f>, <i>)', 'MC_70.FSQRT(MC_68.FABS(<f>))', 'MC_79.CEIL(<f>)'],
  ],
  bool: [
    ...['<', '<=', '>', '>=', '==', '!='].map((operator) => `<i> ${operator} <i>`),
    ...[
      '<f> < <i>',
      '<s> <= <s>',
      '<s> == <s>',
      '[<d>] == [<d>]',
      '<b> && <b>',
      '<b> || <i>',
      '<b> && <b> || !<b>',
      '!<b>',
    ],
    ...[
      'contains(<s>, <s>)',
      'contains(<I>, <i>)',
      'has(<I>, <n>)',
      'starts_with(<s>, <s>)',
      'type_of([<d>][0]) == "i64"',
    ],
  ],
  string: [
    ...[
      '<s> + <i>',
      '<f> + <s>',
      'slice(<s> + <s>, <n>, 12)',
      'slice(to_string(<d>), 0, 24)',
      'slice(f"{{{<i>}}} {<d>}", 0, 24)',
    ],
    ...[
      'MC_40.CONCAT(<s>, <b>)',
      'MC_42.SUBSTR(<s>, <n>, <n>)',
      'MC_44.UPPER(<s>)',
      'lower(<s>)',
      'trim(<s>)',
      '(<s> + "é")[0]',
    ],
    ...[
      'chr(97 + <n>)',
      'type_of(<d>)',
      'slice(join(<I>, "-"), 0, 16)',
      'pad_left(<i>, <n>, "0")',
      'format("{}:{}", [<i>, <b>])',
    ],
  ],
  array: [
    ...[
      'push(<t>, <e>)',
      '<t>.push(<e>)',
      'slice(<t> + <t>, 0, 6)',
      'slice(<t>, <n>, 9)',
      'reverse(<t>)',
      'pop(push(<t>, <e>))[0]',
    ],
    ...[
      'set(push(<t>, <e>), 0, <e>)',
      'remove([<e>] + <t>, 0)',
      'MC_20.COPY(<t>)',
      'MC_21.SWAP(<t> + [<e>, <e>], 0, 1)',
    ],
  ],
  map: ['set(<t>, <k>, <e>)', 'set(<t>, <k>, <e>)', 'remove(<t>, <k>)'],
};
const FORMS_OF_ALL = [
  'get(<A>, <n>, <t>)',
  'push(<A>, <t>)[0]',
  '(<d>, <t>)[1]',
  'MC_24.IF(<b>, <t>, <t>)',
  'pop(<A> + [<t>])[1]',
];
const FORMS_BY_TYPE = {
  'array<i64>': ['sort(<t>)', 'range(-1, <n>)', 'MC_16.ALLOC(<n>)'],
  'array<string>': ['sort(<t>)', 'slice(split(<s>, ","), 0, 6)'],
};
const RISKY = [
  '<i> / <i>',
  '<i> % (<n> - 1)',
  '<I>[<n>]',
  '<s>[<n>]',
  'pop(<I>)',
  '1 << <i>',
  '#{"a": <i>}[<s>]',
  'set(<I>, <n>, <i>)',
];

export class Expressions extends Choices {
  constants = [];
  functions = [];
  scope = [];
  /** Closures make no calls, since nobody counts how often they run. */
  inClosure = false;

  fill(form, type, depth) {
    const types = { i: I64, f: F64, b: BOOL, s: STRING, t: type, e: type.item, k: type.key };
    return form.replace(/<(\w|byte)>/g, (_, letter) => {
      if (letter === 'n') return String(this.between(0, 4));
      if (letter === 'byte') return `MC_${this.pick(BYTE_PAIRS)}`;
      if (letter === 'd') return this.operand(this.dataType(1), depth);
      return this.operand(types[letter] ?? this.arrayOf(letter === 'I' ? I64 : type), depth);
    });
  }

  /** An expression that may well fault. */
  risky(depth) {
    return this.fill(this.pick(RISKY), I64, depth);
  }

  operand(type, depth) {
    const text = this.expr(type, depth);
    return /^([A-Za-z]\w*|"[^"]*")$/.test(text) ? text : `(${text})`;
  }

  expr(wanted, depth) {
    const type = this.mistakes > 0 && this.chance(this.mistakes) ? this.pick([ANY, this.dataType(1)]) : wanted;
    if (depth <= 0 || this.chance(0.25)) return this.leaf(type, depth);
    const own = [...(FORMS[type.kind] ?? []), ...(FORMS_BY_TYPE[type.text] ?? [])];
    if (own.length > 0 && this.chance(0.55)) return this.fill(this.pick(own), type, depth - 1);
    const ways = [
      this.literal,
      this.call,
      this.call,
      this.projection,
      this.projection,
      this.conditional,
      this.selection,
    ];
    const rarer = [this.narrowing, this.application, this.pipeline, this.blockValue, this.tryValue, this.generic];
    return this.pick(this.chance(0.6) ? ways : rarer).call(this, type, depth - 1) ?? this.leaf(type, depth);
  }

  leaf(type, depth) {
    const fitting = [...this.scope, ...this.constants].filter((variable) => variable.type === type);
    return fitting.length > 0 && this.chance(0.8) ? this.pick(fitting).name : this.literal(type, Math.min(depth, 1));
  }

  /** At depth 0 it is made of literals alone. */
  literal(type, depth) {
    const part = (inner) => (depth > 0 ? this.expr(inner, depth - 1) : this.literal(inner, 0));
    // A value of any type could hold the variable that it is bound to, and so double in each round.
    const mixed = () => this.literal(this.pick([...SCALARS, this.arrayOf(I64), this.tupleOf([I64, STRING])]), 0);
    switch (type.kind) {
      case 'i64':
        return this.chance(0.2) ? this.pick(EDGES) : String(this.between(-3, 12));
      case 'f64':
        return this.pick(FLOATS);
      case 'bool':
        return this.pick(['true', 'false']);
      case 'string':
        return `"${this.pick(STRINGS)}"`;
      case 'any':
        return this.chance(0.1) ? '()' : mixed();
      case 'array':
        return `[${this.times(0, 3, () => part(type.item)).join(', ')}]`;
      case 'map':
        return `#{${this.times(0, 3, () => `${this.literal(type.key, 0)}: ${part(type.item)}`).join(', ')}}`;
      case 'tuple':
        return `(${type.parts.map(part).join(', ')})`;
      case 'struct': {
        const base = depth > 0 && this.chance(0.5) ? [`..${this.operand(type, depth - 1)}`] : [];
        const fields =
          base.length > 0 ? [this.pick(type.fields)] : this.chance(0.3) ? type.fields.toReversed() : type.fields;
        return `${type.text} { ${[...fields.map((field) => `${field.name}: ${part(field.type)}`), ...base].join(', ')} }`;
      }
      case 'enum': {
        const { name, parts } = this.pick(type.variants);
        return `${type.text}::${name}${parts.length > 0 ? `(${parts.map(part).join(', ')})` : ''}`;
      }
      default:
        if (type.result === STRING && this.chance(0.3)) return 'type_of';
        return this.closure([type.param], type.result, depth + 1);
    }
  }

  within(locals, make) {
    const outer = this.scope;
    this.scope = [...outer, ...locals];
    const made = make();
    this.scope = outer;
    return made;
  }

  closure(paramTypes, result, depth) {
    const params = paramTypes.map((type) => ({ name: this.fresh('x'), type }));
    const names = params.map(({ name }) => name).join(', ');
    const [outer, wasInClosure] = [this.scope, this.inClosure];
    [this.scope, this.inClosure] = [outer.filter(({ type }) => type.kind !== 'function'), true];
    const text = this.within(params, () => {
      if (this.chance(0.6)) return `|${names}| ${this.operand(result, depth)}`;
      const { name, type } = this.pick(this.scope);
      return `fn(${names}) { let ${name} = ${this.expr(type, depth - 1)}; return ${this.expr(result, depth)}; }`;
    });
    [this.scope, this.inClosure] = [outer, wasInClosure];
    return text;
  }

  callOf(fn, depth) {
    this.cost += fn.cost * this.rounds;
    const args = fn.params.map(({ type }) => this.expr(type, depth));
    if (fn.isRecursive) args.unshift(String(this.between(0, 3)));
    if (args.length > 0 && this.chance(0.2)) return `(${args[0]}).${fn.name}(${args.slice(1).join(', ')})`;
    return `${fn.name}(${args.join(', ')})`;
  }

  call(type, depth) {
    const fn = this.pick(this.functions.filter((each) => each.returns === type && this.canAfford(each)));
    return fn && !this.inClosure ? this.callOf(fn, depth) : null;
  }

  /** A part of a variable, or the result of calling one. */
  projection(type, depth) {
    const options = this.scope.flatMap((variable) => {
      const { kind, fields = [], parts = [], item, key, param, result } = variable.type;
      const { name } = variable;
      return [
        ...fields.filter((field) => field.type === type).map((field) => () => `${name}.${field.name}`),
        ...parts.flatMap((part, at) => (part === type ? [() => `${name}[${at}]`] : [])),
        item === type && (() => `get(${name}, ${this.literal(key ?? I64, 0)}, ${this.expr(type, depth)})`),
        result === type && (() => `${name}(${this.expr(param, depth)})`),
        kind === 'map' && type.kind === 'array' && type.item === key && (() => `keys(${name})`),
        kind === 'map' && type.kind === 'array' && type.item === item && (() => `values(${name})`),
        kind === 'map' && type === ANY && SCALARS.includes(item) && (() => `get(${name}, ${this.literal(key, 0)})`),
      ].filter(Boolean);
    });
    return this.pick(options)?.();
  }

  generic(type, depth) {
    return this.fill(this.pick(FORMS_OF_ALL), type, depth);
  }

  conditional(type, depth) {
    const arms = this.times(1, 2, () => `if (${this.expr(BOOL, depth)}) { ${this.operand(type, depth)} }`);
    return `${arms.join(' else ')} else { ${this.operand(type, depth)} }`;
  }

  /** A subject, and the arms of an exhaustive match with the names that each binds. */
  matchPlan(depth) {
    const local = (type) => ({ name: this.fresh('m'), type });
    const type = this.pick([
      I64,
      STRING,
      BOOL,
      this.tupleOf([I64, STRING]),
      ...this.named.filter(({ variants }) => variants),
    ]);
    const subject = this.expr(type, depth);
    const plain = (...heads) => heads.map((head) => ({ head, locals: [] }));
    if (type === BOOL) return { subject, arms: plain('true', 'false') };
    if (type.kind === 'enum') {
      const arms = type.variants.map(({ name, parts }) => {
        const locals = parts.map(local);
        return {
          head: `${type.text}::${name}${locals.length ? `(${locals.map((each) => each.name).join(', ')})` : ''}`,
          locals,
        };
      });
      return { subject, arms };
    }
    const [bound, other] = [local(type.parts?.[1] ?? type), local(I64)];
    const guard = this.within([bound], () => this.operand(BOOL, 1));
    if (type.kind === 'tuple') {
      const last = { head: `(${other.name}, _)`, locals: [other] };
      return {
        subject,
        arms: [...plain('(0, "a")'), { head: `(1 | 2, ${bound.name}) if ${guard}`, locals: [bound] }, last],
      };
    }
    const guarded = { head: `${bound.name} if ${guard}`, locals: [bound] };
    return {
      subject,
      arms: [...plain(type === I64 ? '0 | 1 | -1' : '"" | "a"', this.literal(type, 0)), guarded, ...plain('_')],
    };
  }

  selection(type, depth) {
    const { subject, arms } = this.matchPlan(depth);
    const written = arms.map(
      ({ head, locals }) => `${head} => ${this.within(locals, () => this.operand(type, depth))}`,
    );
    return `match (${subject}) { ${written.join(', ')} }`;
  }

  /** Uses a value of unknown type behind a test of its type. */
  narrowing(type, depth) {
    const [name, kindName, known] = [this.fresh('u'), this.fresh('t'), this.pick(SCALARS)];
    const value = this.expr(ANY, depth);
    const use = this.within([{ name, type: known }], () => this.operand(type, depth + 1));
    const other = this.operand(type, depth);
    const test = this.pick([
      `if (type_of(${name}) == "${known.text}") { ${use} } else { ${other} }`,
      `if (!(${name}.type_of() == "${known.text}") || ${name} == 3) { ${other} } else { ${use} }`,
      `let ${kindName} = type_of(${name}); if (${kindName} != "${known.text}") { ${other} } else { ${use} }`,
      `match type_of(${name}) { "${known.text}" => ${use}, _ => ${other} }`,
    ]);
    return `serial { let ${name} = ${value}; ${test} }`;
  }

  application(type, depth) {
    const param = this.pick(SCALARS);
    const [fn, argument] = [this.closure([param], type, depth), this.expr(param, depth)];
    return this.chance(0.5) ? `(${fn})(${argument})` : `MC_25.CALL(${fn}, ${argument})`;
  }

  pipeline(type, depth) {
    const item = this.pick(SCALARS);
    const list = (of) => `slice(${this.expr(this.arrayOf(of), depth)}, 0, 4)`;
    if (type.kind !== 'array') {
      return `reduce(${list(item)}, ${this.expr(type, depth)}, ${this.closure([type, item], type, depth)})`;
    }
    return this.pick([
      () => `map(${list(item)}, ${this.closure([item], type.item, depth)})`,
      () => `${list(type.item)}.filter(${this.closure([type.item], BOOL, depth)})`,
      () => `MC_26.LOOP(${this.between(0, 3)}, ${this.closure([I64], type.item, depth)})`,
    ])();
  }

  /** Rebinds a variable in the middle of an expression, which tests the order of evaluation. */
  blockValue(type, depth) {
    const variable = this.pick(this.scope);
    if (!variable) return null;
    return `serial { let ${variable.name} = ${this.expr(variable.type, depth)}; ${this.operand(type, depth)} }`;
  }

  tryValue(type, depth) {
    return `try { let _ = ${this.risky(depth)}; ${this.operand(type, depth)} } catch (_err) { ${this.operand(type, depth)} }`;
  }
}
