// The mechanism behind the monomers that wait, on operations of the test's own.
import { expect, test, vi } from 'vitest';
import { programOf } from '../../../dist/host/embed/program.js';
import { PLATFORM } from '../../../dist/host/node/platform.js';
import { loadBir } from '../../../dist/vm/bir/load.js';
import { descriptors } from '../../../dist/vm/io/descriptors.js';
import { define } from '../../../dist/vm/operations/operation.js';
import { OPERATIONS } from '../../../dist/vm/operations/table.js';
import { askService } from '../../../dist/vm/waiting/requests.js';
import { faulted, programOf as compiled, valued } from './support.js';

const dial = () => askService('dial', [], (handle) => descriptors().adopt(handle));
const hear = (fd) => askService('hear', [descriptors().serviceHandleOf(fd, 'a line')]);
for (const operation of define('library', [
  { usage: 'dial(_)', types: 'any -> i64', waits: true, run: dial },
  { usage: 'hear(fd)', types: 'i64 -> string', waits: true, run: hear },
]))
  OPERATIONS.set(operation.name, operation);

/** In `body`, `len` stands for `dial` and `to_string` for `hear`. */
function withLine(body, hear = async (context, handle) => context.held(handle)) {
  const bir = compiled(`PC p { ${body} }`, { allowOpen: true })
    .bir.replaceAll('= len ', '= dial ')
    .replaceAll('= to_string ', '= hear ');
  const close = vi.fn();
  const services = () => ({ dial: async (context) => context.hold('hello', close), hear });
  return { program: programOf({ ...PLATFORM, services }, loadBir(bir), bir), close };
}

test('what a service holds is closed once: early, or at the end', async () => {
  const { program, close } = withLine(
    'let a = len(""); let b = len(""); MC_35.CLOSE(a); OUTPUT (to_string(b), try { to_string(a) } catch (e) { e });',
  );
  expect(await program.runAsync()).toEqual(valued(['hello', 'the descriptor 3 is not a line']));
  expect(close).toHaveBeenCalledTimes(2);
});

test('a wait ends at the time limit, and the work is told to stop', async () => {
  let signal;
  const { program, close } = withLine(
    'OUTPUT to_string(len(""));',
    (context) => new Promise(() => ({ signal } = context)),
  );
  expect(await program.runAsync({}, { limits: { milliseconds: 500 } })).toEqual(
    faulted('F_LIMIT', 'time limit of 500 ms'),
  );
  expect([signal.aborted, close.mock.calls.length]).toEqual([true, 1]);
});

test('handles are limited in number', async () => {
  const { program, close } = withLine('loop(300) { len(""); } OUTPUT 1;');
  expect(await program.runAsync()).toEqual(faulted('F_IO', '256'));
  expect(close).toHaveBeenCalledTimes(257);
});

test('an answer is held to the signature', async () => {
  expect(await withLine('OUTPUT to_string(len(""));', () => 5).program.runAsync()).toEqual(
    faulted('F_TYPE', 'hear with i64'),
  );
});

test('a run that cannot wait starts nothing', () => {
  const { program, close } = withLine('OUTPUT len("");');
  for (const result of [program.run(), program.run({}, { host: {} }), program.start()])
    expect(result).toEqual(faulted('F_DENIED', 'runAsync'));
  expect(close).not.toHaveBeenCalled();
});
