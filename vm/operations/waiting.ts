// The call of a host function.
import { itemsOf, type List } from '../values/list.js';
import { scan } from '../values/text.js';
import type { Str } from '../values/value.js';
import { callHost } from '../waiting/requests.js';
import { define } from './operation.js';

export const WAITING_BUILTINS = define('library', [
  {
    usage: 'call_host(name, args)',
    types: 'string, array -> any',
    effects: ['host'],
    waits: true,
    doc: 'What the host function `name` answers to `args`. An `extern fn` compiles to this.',
    run: (name: Str, args: List) => callHost(scan(name), itemsOf(args)),
  },
]);
