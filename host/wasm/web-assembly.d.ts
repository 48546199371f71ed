// The part of WebAssembly that is used here. TypeScript declares it only together with all of the browser.
declare namespace WebAssembly {
  class Module {
    constructor(bytes: Uint8Array);
    static exports(module: Module): { name: string }[];
  }
  class Instance {
    constructor(module: Module, imports: object);
  }
  class RuntimeError extends Error {}
}
