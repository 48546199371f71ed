// What every runtime must do with the installed embedding API. It uses nothing but the language itself.
import { compile } from 'brikc';

const SOURCE = `
  fn hash(text: string) { MC_48.HASH(text) }
  fn matches(text: string) { MC_47.MATCH(text, "^a.c$") }
  fn sum(n: i64) { let total = 0; loop(n) as i { let total = total + i; } total }
  fn pick(table) { table["key"] }
  fn dice() { MC_53.RAND(1) }
  fn spin() { while true { } 0 }
  fn peek() { MC_56.READ("secret") }`;

const CALLS = [
  ['hash', ['abc'], 'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad'],
  ['matches', ['abc'], true],
  ['sum', [5_000_000], 12_499_997_500_000],
  ['pick', [new Map([['key', 7]])], 7],
  ['dice', [], 0],
  ['spin', [], 'F_LIMIT', { steps: 100_000 }],
  ['peek', [], 'F_DENIED'],
];

export function newProgram() {
  const { program, diagnostics } = compile(SOURCE, { allowOpen: true });
  if (!program) throw new Error(diagnostics[0].message);
  return program;
}

/** "ok", or what went wrong. */
export function tryApi(program = newProgram()) {
  const problems = CALLS.flatMap(([name, args, expected, limits]) => {
    const result = program.call(name, args, { limits: { milliseconds: 120_000, ...limits } });
    return (result.fault?.code ?? result.value) === expected ? [] : `${name} gave ${JSON.stringify(result)}`;
  });
  return problems.join('\n') || 'ok';
}
