// Small seeded functions with no regard for types, but with sound syntax and names. Whether and where one is rejected
// depends on every rule of local inference: unions, narrowing, loops, `try`, patterns and annotations.
import { Choices, Random } from '../support/generate-types.js';

const ITEMS = `struct P { x: i64, y } struct Q { x: string, all: array } enum E { A, B(i64, string) }
fn typed(n: i64) -> string { f"{n}" } fn stop() { throw 1; } const K: f64 = 1;`;

/** In a template, each capital between `«»` stands for a pick from its own list. */
// prettier-ignore
const GRAMMAR = {
  V: ['a', 'b', 'c'],
  T: ['i64', 'f64', 'string', 'any', 'array', 'array<i64>', 'map', 'map<string, i64>', '(i64, any)', 'P', 'E', 'function'],
  K: ['"i64"', '"string"', '"array"', '"tuple"', '"map"', '"struct"'],
  L: ['1', '1', '"s"', '""', '2.5', 'true', '()'],
  A: ['«V»', '«V»', '«V»', '«L»', '_u', '_u', '[]', '#{}', 'K', 'E::A', 'len', 'typed'],
  M: [
    '«A»', '«A»', '[«X»]', '[«A», «A»]', '(«X», «A»)', '#{"k": «X»}', 'P { x: 1, y: «X» }', 'Q { x: "", all: [«A»] }',
    '(|_n| «X»)', '(fn(_n: «T») -> «T» { «A» })', 'if «C» { «X» } else { «X» }', 'type_of(«V»)', 'get(#{"k": «A»}, "k")',
    'MC_24.IF(1, «A», «A»)', 'MC_26.LOOP(2, |_i| «A»)',
  ],
  U: [
    '«V» + «A»', '«V» * 2', '-«V»', '«V» < «A»', '«V»[0]', '«V»[1]', '«V»[«A»]', '«V».x', '«V».y', '«V».all', '«V»(«A»)',
    'len(«V»)', 'push(«V», «A»)', 'pop(«V»)', 'get(«V», «A»)', '«V».get(0, «A»)', 'set(«V», «A», «A»)', 'keys(«V»)',
    'values(«V»)', 'slice(«V», 0, 1)', 'remove(«V», «A»)', '«V».typed()', 'P { y: «A», ..«V» }', 'E::B(«V», "")',
    '#{«V»: 1}', 'MC_25.CALL(«V», «A»)', '«V»[0] * 2', '«V»[0][0]', '«V».y * 2',
  ],
  X: ['«M»', '«M»', '«M»', '«A»', '(«U»)'],
  C: [
    '_u', '_u', 'type_of(«V») == «K»', '«K» != «V».type_of()', '«V» == «K»', '«V» == «L»', '«V» != «L»', '!(«C»)',
    '(«C» && «C»)', '(«C» || «C»)',
  ],
  P: ['«L»', '«K»', '«K» | «K»', '(m, _)', '(m, 1) | (_, m)', 'E::B(m, _)', 'E::A', 'K', '_ if «C»'],
  S: [
    'let «V» = «X»;', 'let «V» = «X»;', 'let «V» = «X»;', 'let «V» = «U»;', 'let «V»: «T» = «V»;', 'let («V», _) = «V»;',
    'if «C» { «S» }', 'if «C» { «S» } else { «S» }', 'if «C» { «J» }', 'assert(«C»);', 'loop(«N») { «R» }',
    'for m in «V» { let «V» = m; «R» }', 'while «C» { «R» }', 'try { «S» «S» } catch (m) { «S» let «V» = m; }',
    'match «V» { «P» => { «S» }, «P» => { «S» }, _ => { «S» } }', 'match type_of(«V») { «P» => { «S» }, _ => { «S» } }',
    'match «V» { (m, _) => { let «V» = m; } }',
  ],
  N: ['2', '_u'],
  J: ['return «A»;', 'stop();', 'throw «A»;'],
  R: ['«S»', '«S» «S»', '«S» if «C» { break; } «S»', '«S» if «C» { continue; } «S»', 'let a = b; let b = c; let c = «X»;'],
  F: [
    'fn f(_u) { let a = «L»; let b = [«L»]; let c = _u; «D» «S» «S» «S» «U» }',
    'fn f(_u) ensures { result * 2 } { let (a, b, c) = (_u, _u, _u); «D» «S» «S» «V» }',
  ],
  D: ['let a = «M»; let b = «M»; let c = if _u { «M» } else { «M» };'],
};

/** Past this depth, a list gives only its first few, which end soon. */
const DEEP = 5;

export function tangle(seed) {
  const choices = new Choices(new Random(seed));
  const expand = (template, depth) =>
    template.replace(/«(\w)»/g, (_, name) => {
      const options = GRAMMAR[name];
      return expand(choices.pick(depth > DEEP ? options.slice(0, 2) : options), depth + 1);
    });
  return `${ITEMS}\n${expand('«F»', 0).replaceAll('; ', ';\n')}\n`;
}
