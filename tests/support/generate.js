// Seeded PCD programs, for comparing compilers, engines and targets, and for testing the checker.
//
// `generate(seed)` gives the source of one file. It is accepted, imports only the library, reads no input, ends within
// some thousands of steps and prints what it computes. Most faults are caught and printed; a few programs end in one,
// but never in F_TYPE.
import { Expressions } from './generate-expressions.js';
import { BOOL, I64, Random, STRING } from './generate-types.js';

const IMPORTS = ['array', 'math', 'string', 'fmt'].map((name) => `import "stdlib/${name}.pcd";`);

/** A call is made only while the rounds around it times its own cost stay below this. */
const BUDGET = 600;

const indent = (lines) => lines.map((line) => `    ${line}`);
const braces = (head, lines) => [`${head} {`.trimStart(), ...indent(lines), '}'];

/** Joins `} else {` and `} catch (e) {`. */
function continued(lines, head, more) {
  return [...lines.slice(0, -1), `} ${head} {`, ...indent(more), '}'];
}

class Program extends Expressions {
  items = [];

  declareTypes() {
    this.items.push('type Whole = i64 requires { self - 1 <= self };', 'domain Percent: Range [0, 100];');
    this.times(1, 2, () => {
      const name = this.fresh('Record');
      const fields = this.times(1, 3, () => ({ name: this.fresh('f'), type: this.dataType(1) }));
      const written = fields.map((field) => field.name + this.annotation(field.type, 0.7));
      this.items.push(`struct ${name} { ${written.join(', ')} }`);
      this.named.push({ kind: 'struct', text: name, fields });
    });
    this.times(1, 2, () => {
      const name = this.fresh('Choice');
      const variants = this.times(1, 3, () => ({
        name: this.fresh('V'),
        parts: this.times(0, 2, () => this.dataType(1)),
      }));
      const written = variants.map(
        ({ name, parts }) => name + (parts.length ? `(${parts.map((t) => t.text).join(', ')})` : ''),
      );
      this.items.push(`enum ${name} { ${written.join(', ')} }`);
      this.named.push({ kind: 'enum', text: name, variants });
    });
    this.times(0, 2, () => {
      const [name, type] = [this.fresh('LIMIT'), this.dataType(1)];
      this.items.push(`const ${name}${this.annotation(type, 0.3)} = ${this.literal(type, 0)};`);
      this.constants.push({ name, type });
    });
  }

  annotation(type, chance) {
    if (!this.chance(chance)) return '';
    return `: ${type === I64 && this.chance(0.2) ? 'Whole' : type.text}`;
  }

  declareFunction() {
    const name = this.fresh('step');
    const params = this.times(0, 3, () => ({ name: this.fresh('p'), type: this.anyType() }));
    const returns = this.anyType();
    const isRecursive = this.chance(0.25);
    this.enter([...params], returns);
    const lines = this.statements(this.between(1, 4), 2);
    if (isRecursive) {
      lines.push(`if (fuel <= 0) { return ${this.expr(returns, 1)}; }`);
      const again = { name: this.fresh('v'), type: returns };
      lines.push(
        `let ${again.name} = ${name}(${['fuel - 1', ...params.map(({ type }) => this.expr(type, 1))].join(', ')});`,
      );
      this.scope.push(again);
    }
    const result = this.expr(returns, 2);
    lines.push(this.pick([`return ${result};`, `return ${result};`, `(${result})`, `MC_27.RET(${result});`]));
    if (params.length > 0) lines.unshift(`let _ = [${params.map((param) => param.name).join(', ')}];`);
    const written = params.map((param) => param.name + this.annotation(param.type, 0.3));
    const head = [
      this.chance(0.1) ? '@confidence(0.9) ' : '',
      `fn ${name}(${(isRecursive ? ['fuel', ...written] : written).join(', ')})`,
      this.chance(0.3) ? ` -> ${returns.text}` : '',
      isRecursive && this.chance(0.5) ? ' requires { fuel >= 0 }' : '',
      this.chance(0.15) ? ' ensures { type_of(result) != "" }' : '',
    ];
    this.items.push(...braces(head.join(''), lines));
    this.functions.push({ name, params, returns, isRecursive, cost: this.cost * (isRecursive ? 4 : 1) });
  }

  enter(scope, returns) {
    Object.assign(this, { scope, returns, cost: 1, rounds: 1, loops: 0, nesting: 0 });
  }

  canAfford({ cost }) {
    return this.cost + cost * this.rounds < BUDGET;
  }

  statements(count, depth) {
    return this.times(count, count, () => this.statement(depth)).flat();
  }

  /** What is first bound inside is not sure to be bound after it. */
  inner(locals, depth, last = () => []) {
    const { length } = this.scope;
    this.scope.push(...locals);
    this.nesting++;
    const lines = [...this.statements(this.between(1, 3), depth - 1), ...last()];
    this.nesting--;
    this.scope.length = length;
    return lines;
  }

  statement(depth) {
    this.cost += this.rounds;
    const simple = [
      this.binding,
      this.binding,
      this.rebinding,
      this.rebinding,
      this.update,
      this.print,
      this.unpack,
      this.jump,
    ];
    const nested = [this.branch, this.branch, this.loop, this.loop, this.attempt, this.matchStatement, this.plainBlock];
    return this.pick(depth > 0 && this.chance(0.45) ? nested : simple).call(this, depth);
  }

  binding() {
    const variable = { name: this.fresh('v'), type: this.anyType() };
    const line = `let ${variable.name}${this.annotation(variable.type, 0.2)} = ${this.expr(variable.type, 3)};`;
    this.scope.push(variable);
    return [line];
  }

  /** Outside all blocks, a variable may change its type. */
  rebinding() {
    const variable = this.pick(this.scope);
    if (!variable) return this.binding();
    const type = this.nesting === 0 && this.chance(0.3) ? this.anyType() : variable.type;
    const line = `let ${variable.name} = ${this.expr(type, 2)};`;
    if (type !== variable.type) this.scope[this.scope.indexOf(variable)] = { name: variable.name, type };
    return [line];
  }

  /** The forms that engines update in place, often with the old value kept. */
  update() {
    const variable = this.pick(this.scope.filter(({ type }) => ['array', 'map', 'string'].includes(type.kind)));
    if (!variable) return this.binding();
    const { name, type } = variable;
    const kept = this.chance(0.4) ? { name: this.fresh('v'), type } : null;
    const item = type === STRING ? this.literal(STRING, 0) : this.expr(type.item, 1);
    const value = {
      string: () => `${name} + ${item}`,
      map: () => `set(${name}, ${this.literal(type.key, 0)}, ${item})`,
      array: () =>
        this.pick([`push(${name}, ${item})`, `if (len(${name}) > 0) { set(${name}, 0, ${item}) } else { ${name} }`]),
    }[type.kind]();
    if (kept) this.scope.push(kept);
    return [...(kept ? [`let ${kept.name} = ${name};`] : []), `let ${name} = ${value};`];
  }

  print() {
    const value = this.expr(this.dataType(2), 3);
    return [
      this.pick([
        `MC_31.YIELD(${value});`,
        `MC_58.WRITE(to_string(${value}) + "\\n");`,
        `let _ = MC_31.YIELD(${value});`,
      ]),
    ];
  }

  unpack() {
    const parts = this.times(2, 3, () => ({ name: this.fresh('v'), type: this.dataType(1) }));
    const value = this.expr(this.tupleOf(parts.map(({ type }) => type)), 2);
    this.scope.push(...parts);
    return [`let (${parts.map(({ name }) => name).join(', ')}) = ${value};`];
  }

  jump() {
    const ways = this.loops > 0 ? ['break;', 'continue;', `MC_28.JUMP(${this.between(1, this.loops)});`] : [];
    if (this.returns) ways.push(`return ${this.expr(this.returns, 1)};`);
    if (this.nesting > 0 && this.chance(0.3)) ways.push(`throw ${this.expr(this.dataType(1), 1)};`);
    if (ways.length > 0) return [`if (${this.expr(BOOL, 2)}) { ${this.pick(ways)} }`];
    return [
      this.pick(['assert(len("😀") == 1, "code points");', 'assert_eq([1, 2.0], [true, 2]);', 'let _: Percent = 7;']),
    ];
  }

  branch(depth) {
    let lines = braces(`if (${this.expr(this.pick([BOOL, BOOL, I64]), 2)})`, this.inner([], depth));
    this.times(0, 2, () => (lines = continued(lines, `else if (${this.expr(BOOL, 2)})`, this.inner([], depth))));
    return this.chance(0.5) ? continued(lines, 'else', this.inner([], depth)) : lines;
  }

  /** The head of a loop of at most four rounds, the lines before and at the start of it, and its names. */
  loopHead() {
    const name = this.fresh('i');
    const form = this.between(0, 4);
    if (form === 0) return [`loop(${this.between(-1, 4)})`, [], [], []];
    if (form === 1) {
      const invariant = this.chance(0.3) ? ` invariant { ${name} >= 0 }` : '';
      return [`loop(${this.operand(I64, 1)} % 5) as ${name}${invariant}`, [], [], [{ name, type: I64 }]];
    }
    if (form === 2)
      return [`while (${name} < ${this.between(0, 4)})`, [`let ${name} = 0;`], [`let ${name} = ${name} + 1;`], []];
    const item = this.dataType(1);
    const [over, type] = this.pick([
      () => [`slice(${this.expr(this.arrayOf(item), 2)}, 0, 4)`, item],
      () => [`slice(${this.expr(STRING, 2)}, 0, 4)`, STRING],
      () => [this.literal(this.mapOf(STRING, item), 1), STRING],
    ])();
    return [`for ${name} in (${over})`, [], [], [{ name, type }]];
  }

  loop(depth) {
    const [head, before, first, locals] = this.loopHead();
    this.loops++;
    this.rounds *= 4;
    const body = this.inner(locals, depth);
    this.rounds /= 4;
    this.loops--;
    return [...before, ...braces(head, [...first, ...body])];
  }

  attempt(depth) {
    const name = this.fresh('e');
    const body = this.inner([], depth, () => [`MC_31.YIELD(${this.risky(1)});`, ...this.rebinding()]);
    return continued(braces('try', body), `catch (${name})`, [this.report(name), ...this.inner([], depth)]);
  }

  report(error) {
    return `MC_31.YIELD(${this.messages ? `"fault: " + ${error}` : `type_of(${error})`});`;
  }

  matchStatement(depth) {
    const { subject, arms } = this.matchPlan(2);
    const lines = arms.flatMap(({ head, locals }) => braces(`${head} =>`, this.inner(locals, depth)));
    return braces(
      `match (${subject})`,
      lines.map((line) => (line === '}' ? '},' : line)),
    );
  }

  plainBlock(depth) {
    return braces(this.pick(['serial', 'parallel']), this.inner([], depth));
  }

  /** Each part is in its own `try`, so that one fault does not hide the rest. */
  circuit() {
    this.enter([], null);
    const lines = this.times(3, 6, () => {
      const variable = { name: this.fresh('v'), type: this.dataType(2) };
      const line = `let ${variable.name} = ${this.literal(variable.type, 0)};`;
      this.scope.push(variable);
      return line;
    });
    if (this.chance(0.3)) lines.push(...this.statements(2, 1));
    const shown = () =>
      `[${this.scope
        .filter(({ type }) => type.kind !== 'function')
        .map(({ name }) => name)
        .join(', ')}]`;
    const parts = [...this.functions, ...this.times(1, 3, () => null)];
    for (const fn of parts) {
      this.cost = 0;
      const call = () => (fn ? [`MC_31.YIELD(${this.printable(this.callOf(fn, 2), fn.returns)});`] : []);
      const body = this.inner([], 3, () => [...call(), `MC_31.YIELD(${shown()});`]);
      lines.push(...continued(braces('try', body), 'catch (err)', [this.report('err')]));
    }
    return braces('PC generated', [...lines, `OUTPUT ${shown()};`]);
  }

  printable(text, type) {
    return type.kind === 'function' ? `${text}(${this.expr(type.param, 1)})` : text;
  }
}

/**
 * `mistakes` is the chance that an expression is given a wrong type, which makes rejections and F_TYPE possible.
 * `functions` is how many there are. With `messages: false`, the text of a caught fault is not printed.
 */
export function generate(seed, { mistakes = 0, functions, messages = true } = {}) {
  const program = Object.assign(new Program(new Random(seed)), { mistakes, messages });
  program.declareTypes();
  program.times(functions ?? 1, functions ?? 4, () => program.declareFunction());
  return [`// Generated from the seed ${seed}.`, ...IMPORTS, ...program.items, ...program.circuit(), ''].join('\n');
}
