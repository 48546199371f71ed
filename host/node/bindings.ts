// Reaches Node's native code through `process.binding`. The public modules for setting V8's flags and for opening a
// pipe take longer to load than a short command lasts, and only one native call of each is needed. `process.binding` is
// deprecated and may be removed, so each caller must also work without it.

interface Bindings {
  v8: { setFlagsFromString(flags: string): void };
  pipe_wrap: { Pipe: new (type: number) => { open(fd: number): number }; constants: { SOCKET: number } };
}

/** Undefined if Node refuses, or if `use` finds the binding changed. */
export function withBinding<Name extends keyof Bindings, T>(
  name: Name,
  use: (binding: Bindings[Name]) => T,
): T | undefined {
  const { noDeprecation } = process;
  try {
    Reflect.set(process, 'noDeprecation', true);
    return use((process as unknown as { binding(name: Name): Bindings[Name] }).binding(name));
  } catch {
    return undefined;
  } finally {
    Reflect.set(process, 'noDeprecation', noDeprecation);
  }
}
