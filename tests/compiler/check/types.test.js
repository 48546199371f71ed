import { describe, expect, test } from 'vitest';
import { analyzed, circuit, errors, guards } from './support.js';

const ITEMS = `
struct Point { x: i64, y: f64 }
struct Box { item, all: array }
enum Shape { Dot, Rect(i64, i64), Many(array<Shape>) }
const PAIR = (1, "a");
fn id(x) { x }
fn double(n) { return n * 2; }
fn area(w: i64, h: i64) -> i64 { w * h }
fn hide(x) -> any { x }
fn adder(n) { |m| m + n }
fn even(n) { if (n == 0) { true } else { odd(n - 1) } }
fn odd(n) { if (n == 0) { false } else { even(n - 1) } }
fn size(x) { if (type_of(x) == "i64") { x * 2 } else { len(x) } }
fn by_mode(x, mode) { if (mode == "number") { return x * 2; } return x + "!"; }
fn is_int(x) { type_of(x) == "i64" }
fn strict(x) { if (!is_int(x)) { throw "no"; } return x * 2; }
fn need_int(x) { if (type_of(x) != "i64") { throw "no"; } }
fn checked(x) { need_int(x); return x * 2; }
fn lenient(x) { try { return x * 2; } catch (_e) { return 0; } }
fn peel(x, n) { loop(n) { let x = x[0]; } x }
fn head(xs) { for x in xs { return (true, x); } (false, ()) }
fn first_even(xs) { for x in xs { if (x % 2 == 0) { return x; } } return (); }
`;

function typeOfOutput(statements) {
  const { program, checked, diagnostics } = analyzed(circuit(statements, ITEMS));
  expect(diagnostics.filter(({ severity }) => severity === 'error').map(({ message }) => message)).toEqual([]);
  const { value } = program.entry.tree.circuit.body.statements.at(-1);
  return checked.inference.show(checked.inference.typeOf(value));
}

describe('inferred types', () => {
  test.each([
    ['1 + true', 'i64'],
    ['1 + 0.5', 'f64'],
    ['_x + ""', 'string'],
    ['_x * 2', 'i64 | f64'],
    ['MC_03.DIV8(7, 2)', '(i64, i64)'],
    ['[1, "a"] + [()]', 'array<i64 | string | ()>'],
    ['[]', 'array'],
    ['(1,)', '(i64,)'],
    ['PAIR[1]', 'string'],
    ['PAIR[_n]', 'i64 | string'],
    ['pop([0.5])', '(array<f64>, f64)'],
    ['set(#{}, "a", [1])', 'map<string, array<i64>>'],
    ['get(#{1: 2}, 1)', 'i64 | string'],
    ['get(#{1: 2}, 1, 0)', 'i64'],
    ['values(Point { x: 1, y: 2 })', 'array<i64 | f64>'],
    ['Box { item: "a", all: [1] }.item', 'string'],
    ['Box { item: 1, ..Box { item: "a", all: [1] } }.all', 'array<i64>'],
    ['Shape::Rect(1, 2)', 'Shape'],
    ['map([1], |x| x > 0)', 'array<bool>'],
    ['zip(map([1], to_string), sort([0.5]))', 'array<(string, f64)>'],
    ['reduce([1], "", |s, x| s + x)', 'string'],
    ['(reverse("a"), reverse([1]))', '(string, array<i64>)'],
    ['MC_26.LOOP(_n, adder(0.5))', 'array<f64>'],
    ['(id(1), id("a"), hide(1))', '(i64, string, any)'],
    ['even(_n)', 'bool'],
    ['first_even([1])', 'i64 | ()'],
    ['parse("1")', 'any'],
    ['area', 'fn(i64, i64) -> i64'],
    ['|x: i64| x > 0', 'fn(i64) -> bool'],
    ['adder("a")', 'fn(any) -> string'],
    ['len', 'fn(any) -> i64'],
    ['if (_n) { 1 }', 'i64 | ()'],
    ['try { 1 } catch (e) { e }', 'i64 | string'],
    ['match Shape::Dot { Shape::Many(all) => all, _ => [] }', 'array<Shape>'],
  ])('%s is %s', (expr, type) => expect(typeOfOutput(`OUTPUT ${expr};`)).toBe(type));

  test.each([
    ['let v = 1; let v = "a";', 'string'],
    ['let v = 1; if (_n) { let v = "a"; }', 'i64 | string'],
    ['let v = 1; let w = 1; loop(_n) { let v = w; let w = 0.5; }', 'i64 | f64'],
    ['let v = 1; try { let v = "a"; let v = true; } catch (_e) { }', 'i64 | bool | string'],
    ['let v = 1; while (true) { let v = "a"; break; }', 'string'],
    ['let v: f64 = 1;', 'f64'],
    ['let v: array<i64> = [];', 'array<i64>'],
    ['let v = 1; let f = || v; let v = "a"; let v = f();', 'i64'],
    ['let v = _x; if (type_of(v) != "string") { OUTPUT 0; }', 'string'],
    ['let v = _x; assert(type_of(v) == "map", "a map");', 'map'],
  ])('after %s v is %s', (statements, type) => expect(typeOfOutput(`${statements} OUTPUT v;`)).toBe(type));

  test('a function has the types of its calls, or its general ones if it has none', () => {
    const { program, checked } = analyzed('fn f(a) { a } fn g(b: i64) { b } PC p { OUTPUT (f(1), f("")); }');
    const { inference } = checked;
    const shown = program.entry.tree.items.map(({ params }) => inference.show(inference.typeOf(params[0].variable)));
    expect(shown).toEqual(['i64 | string', 'i64']);
  });
});

describe('E_TYPE', () => {
  test.each([
    ['-"a"', '-"a"'],
    ['', '[1]', 'if (![1]) { }'],
    ['1 && "a"', '"a"'],
    ['[1] + 1', '+'],
    ['[1]["a"]', '["a"]'],
    ['PAIR[1] * 2', '*'],
    ['#{0.5: 1}', '0.5'],
    ['[1].a', 'a'],
    ['len(1)', 'len(1)'],
    ['(|a| a)(1, 2)', '(1, 2)'],
    ['area(1, "a")', '"a"'],
    ['Point { x: 0.5, y: 1 }', '0.5'],
    ['Point { x: 1, ..Box { item: 1, all: [] } }', 'Box { item: 1, all: [] }'],
    ['Shape::Many([1])', '[1]'],
    ['Box { item: "a", all: [] }.item * 2', '*'],
    ['match 1 { Shape::Dot => 1, Shape::Rect(_, _) => 2, Shape::Many(_) => 3 }', '1'],
    ['if (type_of(_x) == "string") { _x * 2 } else { 0 }', '*'],
    ['|a| a + "b" * 2', '*'],
    ['id("a") * 2', '*'],
    ['double(id("a"))', 'double(id("a"))'],
    ['if (_n > size(1)) { len(1) } else { 0 }', 'len(1)'],
    ['if (_n > 0) { double(reverse("a")) } else { 0 }', 'double(reverse("a"))'],
    ['size(0.5)', 'size(0.5)'],
    ['adder([])(1)', '(1)'],
    ['map(["a"], double)', 'map(["a"], double)'],
    ['sum(split("a", ","))', 'sum(split("a", ","))'],
    ['map(1, id)', 'map(1, id)'],
    ['', '(a, b)', 'let (a, b) = (1, 2, 3);'],
    ['', '(a, b)', 'let (a, b) = [1, 2];'],
    ['', 'true', 'loop(true) { }'],
    ['', '(1, 2)', 'for _e in (1, 2) { }'],
    ['', '["a"]', 'let _v: array<i64> = ["a"];'],
  ])('%s at %s %s', (expr, place, statements) => {
    const text = statements ? `${statements} OUTPUT 0;` : `OUTPUT ${expr};`;
    expect(errors(circuit(text, ITEMS))).toEqual([`E_TYPE ${place}`]);
  });

  test('a result, a constant, a contract and a test are checked, called or not', () => {
    const text = 'fn f() -> i64 { "a" } const C: bool = 1; type T = string requires { -self }; test "t" { len(2); }';
    expect(errors(text)).toEqual(['E_TYPE "a"', 'E_TYPE 1', 'E_TYPE -self', 'E_TYPE len(2)']);
  });

  test('a field that the struct lacks is E_FIELD', () => {
    expect(errors(circuit('OUTPUT Point { x: 1, y: 2 }.item;', ITEMS))).toEqual(['E_FIELD item']);
  });

  test('one mistake is one error, and independent ones all show', () => {
    const items = 'fn broken(n) { return n + len(1); }';
    const text = 'let a = "a" * 2; let b = len(a) + a[0]; let c = broken(1); OUTPUT (b, c, -[]);';
    expect(errors(circuit(text, items))).toEqual(['E_TYPE len(1)', 'E_TYPE *', 'E_TYPE -[]']);
  });

  test('errors within one function come before those that need others', () => {
    const text = 'let _ = double("a"); let _ = double([]); OUTPUT len(1);';
    const { diagnostics, checked } = analyzed(circuit(text, ITEMS));
    expect(diagnostics.map((found) => checked.acrossFunctions.has(found))).toEqual([false, true, true]);
    expect(errors(circuit(text, ITEMS))).toEqual(['E_TYPE len(1)', 'E_TYPE double("a")', 'E_TYPE double([])']);
  });
});

describe('working programs', () => {
  test.each([
    'OUTPUT (size(1), size("a"), size([]));',
    'let t = type_of(_x); if (t == "i64" || t == "f64") { OUTPUT _x * 2; } OUTPUT 0;',
    'OUTPUT !(_x.type_of() != "array") && len(_x) > 0;',
    'OUTPUT "string" != type_of(_x) || _x < "m";',
    'OUTPUT match type_of(_x) { "i64" | "bool" => -_x, "array" if len(_x) > 0 => _x[0], _ => 0 };',
    'for v in [1, "a"] { match type_of(v) { "string" => println(upper(v)), _ => println(v * 2) } } OUTPUT 0;',
    'let v = first_even([1]); if (v == ()) { OUTPUT 0; } OUTPUT v + 1;',
    'OUTPUT match first_even([1]) { () => 0, v => v + 1 };',
    'let best = (); for v in [1] { if (best == () || v > best) { let best = v; } } OUTPUT best;',
    'let m = #{}; for w in ["a"] { let c = get(m, w); let m = set(m, w, if (c == "") { 1 } else { c * 2 }); } OUTPUT m;',
    'let fs = [|a| a + 1, double, adder(2)]; OUTPUT map(fs, |f| f(1) * 2);',
    'let xs = []; loop(_n) as i { if (i > 0) { println(xs[i - 1] * 2); } let xs = push(xs, i); } OUTPUT xs;',
    'OUTPUT (flatten([[1], 2]).sum(), sort_by(["a"], len), stringify([1]), normalize("a"), pow(0.5, 2));',
    'try { OUTPUT checked("a"); } catch (e) { OUTPUT len(e); }',
    'let (a, (b, c)) = (1, ("b", [2])); OUTPUT a + len(b) + c[0];',
    'OUTPUT match (_n > 0, Shape::Dot) { (true, Shape::Rect(w, _)) => w, (true, _) => 1, (false, _) => 0 };',
  ])('no guard: %s', (text) => expect(guards(circuit(text, ITEMS))).toEqual([]));

  test.each([
    ['OUTPUT _x * 2;', ['*']],
    ['OUTPUT hide("a") * 2;', ['*']],
    ['OUTPUT [1, "a"][0] * 2;', ['*']],
    ['OUTPUT area(_x, 1);', ['_x']],
    ['OUTPUT _x.item;', ['item']],
    ['OUTPUT get(#{"a": 1}, "a") * 2;', ['*']],
    ['let m = #{}; OUTPUT if (has(m, "a")) { get(m, "a") * 2 } else { 0 };', ['*']],
    ['OUTPUT by_mode("a", "text");', ['*']],
    ['OUTPUT peel(1, 0);', ['[0]']],
    ['let (found, v) = head([]); if (!found) { OUTPUT 0; } OUTPUT -v;', ['-v']],
    ['OUTPUT lenient("a");', ['*']],
    ['try { OUTPUT strict("a"); } catch (e) { OUTPUT e; }', ['*']],
    ['OUTPUT [double, id][_n]("a");', ['*']],
    ['OUTPUT [area, id][_n](1);', ['(1)']],
    ['OUTPUT hide(|a| -a)(1);', ['-a', '(1)']],
    ['let _v: array<i64> = slice(["a"], 0, 0); OUTPUT 0;', ['slice(["a"], 0, 0)']],
    ['OUTPUT match _n { true => 1, false => 0 };', ['_n']],
    ['let v = 1; let t = type_of(v); let v = _x; OUTPUT if (t == "i64") { -v } else { 0 };', ['-v']],
    ['let v = _x; OUTPUT match type_of(v) { "map" if { let v = _x; false } => 0, "i64" => -v, _ => 0 };', ['-v']],
    ['let v = 1; try { let v = "a"; let v = 1 / _n; } catch (_e) { } OUTPUT -v;', ['-v']],
  ])('guarded: %s', (text, expected) => expect(guards(circuit(text, ITEMS))).toEqual(expected));

  test('without a circuit, public functions may be given anything', () => {
    expect(guards('fn f(a, b: i64) { -a + _g(b) } fn _g(c) { -c }')).toEqual(['-a']);
  });
});
