import { expect, test } from 'vitest';
import { certify } from '../../dist/compiler/certificate/certificate.js';
import { renderCertificate } from '../../dist/compiler/certificate/report.js';
import { build, errorsOf } from './support.js';

function reportOf(content) {
  const { certificate } = certify({ path: 'main.pcd', content }, { sha256: () => '' });
  return renderCertificate(certificate, { color: false, listGuards: false });
}

test('the fix marks the function, and its BIR needs version 2', () => {
  const text = 'PC p {\n    fn open() -> i64 { MC_114.CHAN_NEW() }\n    OUTPUT open();\n}';
  const [{ code, fixes }] = errorsOf(text);
  const [{ start, text: mark }] = fixes[0].edits;
  expect([code, fixes[0].applicability, mark]).toEqual(['E_BOUNDARY', 'safe', '@boundary\n    ']);
  expect(build(text.slice(0, start) + mark + text.slice(start))).toMatchObject({
    diagnostics: [],
    bir: expect.stringMatching(/^bir 2\n/),
  });
});

test('a contract cannot reach a task through the library', () => {
  const text = 'import "stdlib/task.pcd"; fn f(xs) requires { parallel_map(xs, len) == xs } { }';
  expect(errorsOf(text).map(({ code }) => code)).toEqual(['E_BOUNDARY']);
});

test('the report ends with a badge', () => {
  expect(reportOf('PC p { OUTPUT MC_00.ADD8(1, 2); }')).toMatch(/\n◈ CERTIFIED\n$/);
  const mixed = 'PC p { OUTPUT [MC_00.ADD8(1, 2), MC_01.SUB8(1, 2), MC_114.CHAN_NEW()]; }';
  expect(reportOf(mixed)).toMatch(/\n◈ OPEN \| 66% core\n$/);
});

test('a rejection shows the closure figures, if they could be worked out', () => {
  expect(reportOf('PC p(a, b) { OUTPUT a; }')).toBe('main.pcd: rejected (1 error)\n  closure      Φc 0.5, δ 0.5\n');
  expect(reportOf('PC p {')).toBe('main.pcd: rejected (1 error)\n');
});
