// The services of MC_120 to MC_123. All the C code of a run shares one child process (ffi-child.ts).
import { Fault } from '../../../vm/fault.js';
import type { Int } from '../../../vm/values/value.js';
import { denial } from '../../embed/denied.js';
import { inRange, type ServiceContext, type ServiceProvider } from '../../embed/services.js';
import type { FfiRequest } from './ffi-child.js';
import { Helper } from './helper.js';

class Library {
  constructor(
    readonly helper: Helper,
    readonly path: string,
  ) {}
}

export const services: ServiceProvider = (permissions, { spell }) => {
  let current: Helper | undefined;
  /** Counted here, so that a pointer from before a crash is never taken for a new one. */
  let pointers = 0;

  function helperOf(context: ServiceContext): Helper {
    if (permissions.process !== true) throw denial(spell, 'calling C code', ['process']);
    if (current === undefined || current.ending !== undefined)
      current = new Helper(context, 'ffi-child.js', 'the C code');
    return current;
  }

  const ask = (helper: Helper, request: FfiRequest): Promise<unknown> => helper.ask(request);

  return {
    async 'MC_120.FFI_LOAD'(context, path: string) {
      const helper = helperOf(context);
      await ask(helper, { kind: 'load', path });
      return context.hold(new Library(helper, path), () => {});
    },
    'MC_121.FFI_CALL'(context, handle: number, prototype: string, args: unknown[]) {
      const library = context.held(handle);
      if (!(library instanceof Library)) throw new Fault('F_IO', 'the descriptor is not a loaded library');
      return ask(library.helper, { kind: 'call', path: library.path, prototype, args, fresh: ++pointers });
    },
    'MC_122.FFI_ALLOC': (context, size: Int) =>
      ask(helperOf(context), {
        kind: 'allocate',
        size: inRange(size, 1, 2 ** 31 - 1, 'the size'),
        maxBytes: context.maxBytes,
        fresh: ++pointers,
      }),
    'MC_123.FFI_FREE': (context, pointer: Int) => ask(helperOf(context), { kind: 'free', pointer: Number(pointer) }),
  };
};
