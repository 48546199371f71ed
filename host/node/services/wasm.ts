// The service of MC_124. Only a whole process can be given a limit on WebAssembly's memory, so each call has one.
import { Fault } from '../../../vm/fault.js';
import { MAX_PROGRAM_BYTES } from '../../../vm/limits.js';
import type { ServiceProvider } from '../../embed/services.js';
import { Helper } from './helper.js';
import { limiter } from './support.js';
import type { WasmRequest } from './wasm-child.js';

const PAGE_BYTES = 65_536;
const MAX_PAGES = 65_536;
/** Tables are on the JavaScript heap. */
const HEAP_MEGABYTES = 64;

export const services: ServiceProvider = (_permissions, { readFile }) => {
  // One at a time, since each may take all the memory that the run may.
  const running = limiter(1);
  return {
    'MC_124.WASM_EXEC': (context, path: string, name: string, args: unknown[]) =>
      running(context, async () => {
        const bytes = readFile(path, MAX_PROGRAM_BYTES);
        if (bytes.length > MAX_PROGRAM_BYTES)
          throw new Fault('F_LIMIT', `"${path}" is longer than ${MAX_PROGRAM_BYTES} bytes`);
        const pages = Math.min(Math.floor(context.maxBytes / PAGE_BYTES), MAX_PAGES);
        const flags = [`--wasm-max-mem-pages=${pages}`, `--max-old-space-size=${HEAP_MEGABYTES}`];
        const helper = new Helper(context, 'wasm-child.js', `the module "${path}"`, flags);
        try {
          return await helper.ask({ path, bytes, name, args } satisfies WasmRequest);
        } finally {
          context.release(helper.handle);
        }
      }),
  };
};
