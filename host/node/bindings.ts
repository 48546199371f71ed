// Two of Node's modules take longer to load than a short command lasts, and are wanted for one native call each.
// The direct way to those is deprecated and may close, so each caller does without it if it must.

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
