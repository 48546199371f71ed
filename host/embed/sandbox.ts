// The host of a run that is handed its input and leaves its output in memory.
import { Fault } from '../../vm/fault.js';
import type { Algorithms, Gauges, Host, Responder, World } from '../../vm/host.js';
import { encodeUtf8, joinBytes } from '../../vm/io/encoding.js';
import type { AsyncOptions } from './api.js';
import { deniedWorld, type Guarded, type Spell } from './denied.js';
import { LONE_SURROGATE } from './from-js.js';
import type { Platform } from './platform.js';

export const spellOption: Spell = (permission, subject) =>
  `the permission "${permission}"${subject === undefined ? '' : ` for "${subject}"`}`;
const DENIED = deniedWorld(spellOption);
const NOTHING = new Uint8Array(0);
const lenientDecoder = new TextDecoder('utf-8', { ignoreBOM: true });

type Given = Pick<AsyncOptions, 'args' | 'stdin' | 'allow' | 'signal'>;

/** Serves one run. It is cheap to make: a run without effects never builds its world. */
export class Sandbox implements Host {
  private readonly guarded: Guarded;
  private built: World | undefined;
  private signalled: Gauges | undefined;
  private pieces: Record<1 | 2, Uint8Array[]> | undefined;

  constructor(
    private readonly platform: Platform,
    private readonly given: Given = {},
    readonly responder?: Responder,
    ownFolders?: readonly string[],
  ) {
    const isClosed = given.allow === undefined && ownFolders === undefined;
    this.guarded = isClosed ? DENIED : platform.grant(given.allow ?? {}, DENIED, ownFolders);
    this.built = undefined;
    this.pieces = undefined;
  }

  get algorithms(): Algorithms {
    return this.platform.algorithms;
  }

  get gauges(): Gauges {
    const { gauges } = this.platform;
    const { signal } = this.given;
    return signal === undefined ? gauges : (this.signalled ??= { ...gauges, cancelled: () => signal.aborted });
  }

  get interactive(): boolean {
    return false;
  }

  get world(): World {
    return (this.built ??= this.build());
  }

  /** What the run wrote to standard output (1) or standard error (2). Bytes that are not UTF-8 become U+FFFD. */
  written(stream: 1 | 2): string {
    return this.pieces === undefined ? '' : lenientDecoder.decode(joinBytes(this.pieces[stream]));
  }

  private build(): World {
    const { args = [] } = this.given;
    let { stdin = NOTHING } = this.given;
    return {
      args: () => args,
      readInput() {
        const all = stdin;
        stdin = NOTHING;
        if (typeof all !== 'string') return all;
        if (LONE_SURROGATE.test(all)) throw new Fault('F_IO', 'standard input holds half of a surrogate pair');
        return encodeUtf8(all);
      },
      writeOutput: (stream, bytes) => void (this.pieces ??= { 1: [], 2: [] })[stream].push(bytes),
      randomBytes: this.platform.randomBytes,
      ...this.guarded,
    };
  }
}
