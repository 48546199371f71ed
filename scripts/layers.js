/** The folders of TypeScript, lowest first. Each may import only from itself and from those before it. */
export const LAYERS = ['vm', 'compiler', 'bootstrap', 'host', 'verify', 'guard', 'targets', 'tools', 'cli', 'bench'];
