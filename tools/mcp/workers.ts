// The processes behind a server, which all of its clients share.
import { availableParallelism } from 'node:os';
import type { Limits } from '../../vm/limits.js';
import { Pool } from '../../host/pool/pool.js';
import { COMPILE_MILLISECONDS, MAX_WAITING, SOLVE_MILLISECONDS } from './limits.js';
import { type Lane, type ToolName, TOOLS } from './tools.js';
import type { Job } from './worker.js';

const HEAP_MEGABYTES = 1024;

/** More than a small machine has cores, so that a quick call gets its share beside a few that spin. */
const WIDTH = Math.min(8, Math.max(4, availableParallelism()));

/** A solver takes much more memory than a compiler. */
const SOLVERS = WIDTH >> 1;

export class Workers {
  private readonly lanes: Record<Lane, { pool: Pool<Job>; milliseconds: number }>;

  constructor(private readonly limits: Limits) {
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
  call(tool: ToolName, input: unknown, signal: AbortSignal): Promise<string> {
    const { pool, milliseconds } = this.lanes[TOOLS[tool].lane];
    return pool.run({ tool, input, limits: this.limits }, milliseconds, signal) as Promise<string>;
  }

  close(): void {
    for (const { pool } of Object.values(this.lanes)) pool.close();
  }
}
