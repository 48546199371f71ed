import { expect, test, vi } from 'vitest';
import { compile } from '../../dist/compiler/compile.js';
import { Scope } from '../../dist/compiler/resolve/scope.js';

const compiled = (content) => compile({ path: 'main.pcd', content }).bir;
const RANGE = 'import "stdlib/array.pcd" { range }; PC p { OUTPUT (range(0, 2), 0..2); }';

test.each([
  ['an import', 'import "stdlib/path.pcd"; PC p { OUTPUT glob_match("ab", "a*"); }', 'fn @glob_match('],
  ['an implied call', 'PC p { OUTPUT f"{0.5:.2}"; }', 'fn @format_value('],
])('a compile that is cut short in the function of %s does not harm later ones', (_, source, wanted) => {
  const before = compiled(RANGE);
  expect(before).toContain('fn @range(');
  const { addParameter } = Scope.prototype;
  const spy = vi.spyOn(Scope.prototype, 'addParameter').mockImplementation(function (name, ...rest) {
    if (new Error().stack.includes('outline')) throw new RangeError('full');
    return addParameter.call(this, name, ...rest);
  });
  expect(() => compiled(source)).toThrow('full');
  spy.mockRestore();
  expect(compiled(source)).toContain(wanted);
  expect(compiled(RANGE)).toBe(before);
});
