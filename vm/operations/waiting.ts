// The operations that wait for the host.
import { Fault } from '../fault.js';
import { scan } from '../values/text.js';
import type { Str } from '../values/value.js';
import { define } from './operation.js';

export const WAITING_BUILTINS = define('library', [
  {
    usage: 'call_host(name, args)',
    types: 'string, array -> any',
    effects: ['host'],
    doc: 'What the host function `name` answers to `args`. An `extern fn` compiles to this.',
    run: (name: Str) => {
      throw new Fault('F_DENIED', `the host function ${scan(name)} is not supplied`);
    },
  },
]);
