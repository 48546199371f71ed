import type { CallFrame, Tier } from './bytecode.js';

/** A chain of calls on the interpreter, and the place that it has reached. */
export class Thread {
  /** The instruction that faulted or paused; -1 at the start of a call, whose steps are charged at the line of the function. */
  at = -1;
  resumeAt = 0;

  constructor(
    public frame: CallFrame,
    public depth: number,
    readonly tier: Tier,
  ) {}

  pause(at: number, resumeAt: number): undefined {
    this.at = at;
    this.resumeAt = resumeAt;
  }
}
