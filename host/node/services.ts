// The services that Node gives the monomers that wait. A family with heavy modules is loaded when it is first asked.
import { deviceServices } from '../devices/devices.js';
import type { ServiceContext, ServiceProvider, Services } from '../embed/services.js';
import { folderServices } from './services/folders.js';

const LOADED_LATER: readonly [names: readonly string[], load: () => Promise<{ services: ServiceProvider }>][] = [
  [
    ['MC_80.TCP_CONN', 'MC_81.TCP_SEND', 'MC_82.TCP_RECV', 'MC_83.UDP_SEND', 'MC_84.DNS', 'MC_87.TLS'],
    () => import('./services/sockets.js'),
  ],
  [['MC_85.HTTP_GET', 'MC_86.HTTP_POST'], () => import('./services/http.js')],
  [['MC_120.FFI_LOAD', 'MC_121.FFI_CALL', 'MC_122.FFI_ALLOC', 'MC_123.FFI_FREE'], () => import('./services/ffi.js')],
  [['MC_124.WASM_EXEC'], () => import('./services/wasm.js')],
  [['MC_125.PY_EVAL'], () => import('./services/python.js')],
];

export const nodeServices: ServiceProvider = (permissions, setting) => {
  const later = LOADED_LATER.flatMap(([names, load]) => {
    let family: Promise<Services> | undefined;
    return names.map((name) => [
      name,
      async (context: ServiceContext, ...args: never[]) => {
        const loaded = await (family ??= load().then(({ services }) => services(permissions, setting)));
        context.signal.throwIfAborted();
        return loaded[name]?.(context, ...args);
      },
    ]);
  });
  return { ...deviceServices(setting), ...folderServices(permissions, setting), ...Object.fromEntries(later) };
};
