// The processes behind a server, which all of its clients share.
import { setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import type { Limits } from '../../vm/limits.js';
import { Pool } from '../../host/pool/pool.js';
import type { ToolCall } from '../toolbox/script.js';
import { exitSoon, type Toolbox } from '../toolbox/toolbox.js';
import { COMPILE_MILLISECONDS, MAX_WAITING, SOLVE_MILLISECONDS } from './limits.js';
import type { Reporter } from './notifications.js';
import { relay } from './relay.js';
import { type Input, type Lane, type ToolName, TOOLS } from './tools.js';
import type { Job } from './worker.js';

const HEAP_MEGABYTES = 1024;

/** More than a small machine has cores, so that a quick call gets its share beside a few that spin. */
const WIDTH = Math.min(8, Math.max(4, availableParallelism()));

/** A solver takes much more memory than a compiler. */
const SOLVERS = WIDTH >> 1;

export class Workers {
  private readonly lanes: Record<Lane, { pool: Pool<Job>; milliseconds: number }>;

  constructor(
    private readonly limits: Limits,
    readonly toolbox?: Toolbox,
  ) {
    const script = new URL('./worker.js', import.meta.url);
    const pool = (size: number, heapMegabytes = HEAP_MEGABYTES): Pool<Job> =>
      new Pool({ script, size, queue: MAX_WAITING, heapMegabytes });
    // The VM needs room above its own limit to notice that a run has passed it.
    const forRuns = Math.min(16 * HEAP_MEGABYTES, Math.max(HEAP_MEGABYTES, Math.ceil(limits.memoryBytes / 2 ** 18)));
    this.lanes = {
      compile: { pool: pool(WIDTH), milliseconds: COMPILE_MILLISECONDS },
      run: { pool: pool(WIDTH, forRuns), milliseconds: COMPILE_MILLISECONDS + limits.milliseconds },
      solve: { pool: pool(SOLVERS), milliseconds: SOLVE_MILLISECONDS },
    };
  }

  /** The result, as JSON. */
  call(tool: ToolName, input: unknown, signal: AbortSignal, reporter: Reporter): Promise<string> {
    const { limits, toolbox } = this;
    const { pool, milliseconds } = this.lanes[TOOLS[tool].lane];
    const job = { tool, input, limits, catalog: toolbox?.catalog };
    if (toolbox === undefined || tool !== 'run') return pool.run(job, milliseconds, signal) as Promise<string>;
    const ended = new AbortController();
    setMaxListeners(0, ended.signal);
    const patience = Math.min(limits.milliseconds, (input as Input<'run'>).timeout_ms ?? Infinity);
    const options = { milliseconds: patience, signal: ended.signal };
    const answer = (call: unknown): Promise<unknown> => relay(toolbox, call as ToolCall, options, reporter);
    return pool.run(job, milliseconds, signal, answer).finally(() => ended.abort()) as Promise<string>;
  }

  close(): void {
    for (const { pool } of Object.values(this.lanes)) pool.close();
    void this.toolbox?.close().then(exitSoon);
  }
}
