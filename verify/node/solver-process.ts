// Keeps Z3 in a child process, where it can crash, hang or leak without harm. Whatever goes wrong there is `unknown`.
import { type ChildProcessByStdio, spawn } from 'node:child_process';
import { createRequire } from 'node:module';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { type Answer, type Question, TIMED_OUT } from '../smt/solver.js';
import { UsageError } from '../../host/errors.js';
import { packagePath } from '../../host/node/package.js';

/** Milliseconds for the process to start, and for it to answer beyond the time that Z3 was given. */
const STARTING = 60_000;
const GRACE = 4000;

/** Questions after which the process is replaced, so that what it leaks stays small. */
const LIFETIME = 2000;

/** Crashes in a row after which no new process is started. */
const MAX_CRASHES = 3;

const CRASHED: Answer = { verdict: 'unknown', reason: 'the solver crashed' };

const SCRIPT = packagePath('dist/verify/node/z3.js');

/** Z3 is most of the installed size, so an installation may leave it out. */
function requireZ3(): void {
  try {
    createRequire(SCRIPT).resolve('z3-solver');
  } catch {
    throw new UsageError('proofs need the optional package z3-solver: install brikc again without --omit=optional');
  }
}

class Child {
  asked = 0;
  private readonly process: ChildProcessByStdio<Writable, Readable, null>;
  private readonly lines: AsyncIterator<string>;

  constructor(script: string) {
    requireZ3();
    this.process = spawn(process.execPath, [script], { stdio: ['pipe', 'pipe', 'ignore'], windowsHide: true });
    // Each of these also ends standard output, which is where a failure is noticed.
    this.process.on('error', () => this.stop());
    this.process.stdin.on('error', () => this.stop());
    this.lines = createInterface({ input: this.process.stdout })[Symbol.asyncIterator]();
  }

  /** The next line, or how the wait for it ended. */
  async hear(milliseconds: number): Promise<{ line: string } | 'late' | 'gone'> {
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<'late'>(
      (resolve) => (timer = setTimeout(resolve, Math.min(milliseconds, 2 ** 31 - 1), 'late')),
    );
    const next = this.lines.next().then(({ done, value }) => (done ? ('gone' as const) : { line: value }));
    return Promise.race([next, late]).finally(() => clearTimeout(timer));
  }

  tell(question: Question): void {
    this.process.stdin.write(`${JSON.stringify(question)}\n`);
  }

  stop(): void {
    this.process.kill('SIGKILL');
  }
}

function parse(line: string): Answer | undefined {
  try {
    const answer = JSON.parse(line) as Answer;
    return ['sat', 'unsat', 'unknown'].includes(answer.verdict) ? answer : undefined;
  } catch {
    return undefined;
  }
}

/** Starts at the first question, and takes one at a time. `close` it after use. */
export class SolverProcess {
  private child: Child | undefined;
  private crashes = 0;

  /** `script` stands in for Z3 in tests. */
  constructor(
    private readonly signal?: AbortSignal,
    private readonly script = SCRIPT,
  ) {
    signal?.addEventListener('abort', this.stop);
  }

  /** Rejects with the signal's reason once that is aborted. */
  readonly solve = async (question: Question): Promise<Answer> => {
    this.signal?.throwIfAborted();
    const answer = this.crashes < MAX_CRASHES ? await this.exchange(question) : CRASHED;
    this.signal?.throwIfAborted();
    this.crashes = answer === CRASHED ? this.crashes + 1 : 0;
    return answer;
  };

  close(): void {
    this.signal?.removeEventListener('abort', this.stop);
    this.stop();
  }

  private readonly stop = (): void => {
    this.child?.stop();
    this.child = undefined;
  };

  private async exchange(question: Question): Promise<Answer> {
    const child = (this.child ??= new Child(this.script));
    let heard = child.asked++ === 0 ? await child.hear(STARTING) : { line: '' };
    if (typeof heard === 'object') {
      child.tell(question);
      heard = await child.hear(question.milliseconds + GRACE);
    }
    const answer = typeof heard === 'object' ? parse(heard.line) : undefined;
    if (answer === undefined || child.asked >= LIFETIME) this.stop();
    return answer ?? (heard === 'late' ? { verdict: 'unknown', reason: TIMED_OUT } : CRASHED);
  }
}
