import { expect, test } from 'vitest';
import { PLATFORM } from '../../../dist/host/node/platform.js';
import { runTests } from '../../../dist/tools/testing/run-tests.js';

const CIRCUIT = `import "stdlib/test.pcd"; import "stdlib/mock.pcd";
  extern fn price(id: i64) -> i64;
  PC main {
    MC_88.FB_INIT(1, 1);
    let response: Response = MC_85.HTTP_GET("http://localhost/");
    OUTPUT try { f"{price(response.status)} {response.body}" } catch (e) { "caught " + e };
  }
  fn page(url) { HTTP_GET.mock(url, 7, "cents") }
  fn with_price(price) { run_circuit(#{"host": #{"HTTP_GET": page, "price": price}}) }`;

function failures(body) {
  return ['interp', 'jit'].map((engine) => {
    const tested = runTests(
      { path: 'a.pcd', content: `${CIRCUIT} test "t" { ${body} }` },
      { platform: PLATFORM, engine },
    );
    expect(tested).toMatchObject({ kind: 'compiled' });
    return [...tested.results][0].failure?.message;
  });
}

test.each([
  `let n = 6; let run = with_price(|id| id * n); assert_eq(run.output, "42 cents");
   assert_eq(run.calls, [("FB_INIT", [1, 1]), ("HTTP_GET", ["http://localhost/", #{}]), ("price", [7])]);`,
  'assert_eq(with_price(|| { throw "closed"; }).output, "caught closed");',
  'assert(find(with_price(|| "free").output, "the answer of price") > 0);',
  'assert_eq(run_circuit(#{"host": #{"MC_85.HTTP_GET": || 1}}).fault, "F_TYPE");',
  'let run = run_circuit(#{}); assert_eq(run.fault, "F_DENIED"); assert(find(run.message, "run_circuit") > 0);',
  'assert_eq(fault_of(|| MC_105.DIR_CREATE("a")), "F_DENIED");',
])('%s', (body) => {
  expect(failures(body)).toEqual([undefined, undefined]);
});

test.each([
  ['with_price(1);', 'needs a function'],
  ['with_price(|a, b| a + b);', 'has 2 parameters'],
  ['with_price(|id| [1][id]);', 'the mock of price failed with F_INDEX'],
  ['run_circuit(#{"host": #{"SPAWN": || 1}});', 'cannot answer'],
])('%s fails the test', (body, reason) => {
  expect(failures(body)).toEqual([expect.stringContaining(reason), expect.stringContaining(reason)]);
});
