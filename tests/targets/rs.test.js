// Slow: it builds and runs the whole corpus.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lackOfRust, programOf, runtimeOf } from '../../dist/targets/rust/translate.js';
import { brikc, scratch } from '../support/cli.js';
import { buildWith, describeTarget, describeWith, execute } from './harness.js';
import { compiled, LIBRARY, SLOW, testCommands } from './languages.js';

const PROBES = [['rustc', '--version']];
const RUSTC = ['rustc', '--edition', '2021', '-F', 'unsafe_code'];

// One crate, so that the runtime is compiled once. Without optimisation, arithmetic that overflows would panic.
describeTarget({
  name: 'rs',
  probes: PROBES,
  lack: lackOfRust,
  seeds: 6,
  build(units, folder) {
    const main = `fn main() -> std::process::ExitCode {
      let cases = [${units.map((_, index) => `&case${index}::PROGRAM`)}];
      cases[std::env::var("BRIKC_CASE").unwrap().parse::<usize>().unwrap()].main()
    }`;
    const programs = units.map((unit, index) => programOf(unit, `case${index}`));
    writeFileSync(join(folder, 'batch.rs'), [runtimeOf(units[0]), ...programs, main].join('\n'));
    buildWith([...RUSTC, 'batch.rs'], folder);
    return units.map((_, index) => ({ command: [join(folder, 'batch')], env: { BRIKC_CASE: `${index}` } }));
  },
});

describeWith('brikc compile --target rs', PROBES, () => {
  function built(cwd, ...args) {
    buildWith([...RUSTC, ...args, '-o', 'built'], cwd);
    return ['./built'];
  }

  testCommands({
    target: 'rs',
    output: 'main.rs',
    build: (cwd) => built(cwd, 'main.rs'),
    runTests: (cwd) => execute(built(cwd, '--test', 'main_test.rs'), { cwd }),
    links: 500,
  });

  test('as a module, it offers the circuit and every function, and gives faults as errors', SLOW, () => {
    const cwd = compiled(LIBRARY, 'rust', 'library.rs');
    const user = `mod library;
      use library::*;
      fn host(port: i64, load: Data) -> Data {
        Data::Struct("Host".into(), vec![("name".into(), "a".into()), ("port".into(), port.into()), ("load".into(), load)])
      }
      fn main() -> Result<(), Fault> {
        let on = Data::Variant("Mode::On".into(), vec![443.into()]);
        assert_eq!(moved(host(80, 1.into()), on.clone())?, host(443, 1.0.into()));
        println!("{:?}", [area(6, 7)?, class(0)?, default(0)?, type_(0)?, main_(0)?, down(4096)?, same(vec!["é"])?]);
        println!("{:?}", area_(1, &["two"], Some("three"))?);
        println!("{}", ratio(1, 0).unwrap_err());
        Ok(println!("{} {}", moved(host(0, 1.into()), on).unwrap_err().code, area("6", 7).unwrap_err().message))
      }`;
    writeFileSync(join(cwd, 'user.rs'), user);
    const { stdout, stderr } = execute(built(cwd, '-O', 'user.rs'), { cwd });
    expect([stderr, ...stdout.trim().split('\n')]).toEqual([
      '',
      '[Int(42), Int(1), Int(2), Int(4), Int(5), Int(4096), Array([Text("é")])]',
      'Tuple([Int(1), Text("two"), Text("three")])',
      'main.pcd:14: fault F_DIV_ZERO: division by zero',
      'F_CONTRACT the argument w must be i64, got string',
    ]);
  });

  test('refuses what the circuit reaches, and leaves out other functions that it cannot give', () => {
    const matching = 'fn matches(s) {\n MC_47.MATCH(s, "a") }\n';
    const cwd = scratch({
      'a.pcd': `${matching}PC a { OUTPUT matches("a"); }`,
      'b.pcd': `${matching}PC b { OUTPUT 1; }`,
    });
    const [a, b] = ['a.pcd', 'b.pcd'].map((file) => brikc(['compile', file, '--target', 'rs'], { cwd }));
    expect([a.status, a.stderr]).toEqual([1, expect.stringMatching(/^a.pcd:2: error: MC_47.MATCH .* target rs/)]);
    expect([b.status, b.stdout.includes('pub fn b('), b.stdout.includes('fn matches')]).toEqual([0, true, false]);
  });
});
