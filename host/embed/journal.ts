// The host of a run that can be saved. It notes all that the run learns from outside. For a restored run, it first
// answers from the notes that were saved, and asks nothing of the real host until they are used up.
import { Fault } from '../../vm/fault.js';
import type { Host, Reply, Request, Responder, World } from '../../vm/host.js';
import { type Call, type Entry, interceptedWorld, noted, resultOf } from '../replay/format.js';
import { askedAgain, questionOf, recordingResponder, replyOf } from '../replay/requests.js';
import { Unrestorable } from './saved-run.js';

/** The header holds the input, and a restored run writes its output anew. */
const UNNOTED: readonly Call[] = ['readInput', 'writeOutput'];

export class Journal {
  readonly host: Host;
  /** Entries as JSON, or undefined once they are too many to keep. */
  private lines: string[] | undefined = [];
  private length = 0;
  private readonly openFiles = new Set<unknown>();
  private position = 0;
  private readonly answered: ReadonlySet<number>;
  /** Requests that were open when the run was saved, and those that it has asked again so far and has no answer to. */
  private readonly unanswered = new Map<number, Request>();
  private readonly live: Responder;

  constructor(
    private readonly real: Host & { readonly responder: Responder },
    private readonly maxLength: number,
    private readonly saved: readonly Entry[] = [],
  ) {
    this.answered = new Set(saved.flatMap((entry) => ('answer' in entry ? [entry.answer] : [])));
    this.live = recordingResponder(real.responder, (entry) => this.note(entry));
    const { algorithms, gauges, interactive } = real;
    const world = interceptedWorld(real.world.args(), (call, asked, given) => this.call(call, asked, given));
    const responder = { ask: (request: Request) => this.ask(request), next: () => this.next() };
    this.host = { algorithms, gauges, interactive, world, responder };
  }

  get isCatchingUp(): boolean {
    return this.position < this.saved.length;
  }

  /** Throws an `Error` if the run cannot be saved. */
  contents(): readonly string[] {
    if (this.openFiles.size > 0) throw new Error('the run cannot be saved while it has a file open');
    if (this.lines === undefined)
      throw new Error('the run cannot be saved: its calls and answers exceed its memory limit');
    return this.lines;
  }

  astray(): Unrestorable {
    return new Unrestorable(`the program does not do what line ${this.position + 2} of the saved run says`);
  }

  private note(entry: Entry): void {
    const line = this.lines === undefined ? '' : JSON.stringify(entry);
    if ((this.length += line.length) > this.maxLength) this.lines = undefined;
    else this.lines?.push(line);
    if ('call' in entry && entry.call === 'close') this.openFiles.delete(entry.args[0]);
    if ('call' in entry && entry.call === 'open' && 'result' in entry && (entry.result as number) >= 0)
      this.openFiles.add(entry.result);
  }

  private pass(entry: Entry): void {
    // Whoever wrote the file chose the handles in it, so none may ever reach the real host.
    const reopens = 'call' in entry && entry.call === 'open' && 'result' in entry && this.openFiles.has(entry.result);
    this.note(entry);
    if (reopens || (this.position === this.saved.length - 1 && this.openFiles.size > 0)) throw this.astray();
    this.position++;
  }

  private call(call: Call, asked: unknown[], given: unknown[]): unknown {
    const world: World = this.real.world;
    if (UNNOTED.includes(call)) return Reflect.apply(world[call], world, given);
    if (!this.isCatchingUp) return noted(world, call, asked, given, (entry) => this.note(entry));
    const entry = this.saved[this.position];
    if (!('call' in entry) || entry.call !== call || JSON.stringify(entry.args) !== JSON.stringify(asked))
      throw this.astray();
    this.pass(entry);
    return resultOf(entry);
  }

  private ask(request: Request): void {
    if (!this.isCatchingUp) return this.live.ask(request);
    const entry = this.saved[this.position];
    // One that is still open is charged when it is really asked.
    const question = this.answered.has(request.id) ? askedAgain(request) : questionOf(request);
    if (JSON.stringify(question) !== JSON.stringify(entry)) throw this.astray();
    this.unanswered.set(request.id, request);
    this.pass(entry);
  }

  private next(): Reply | undefined {
    if (this.isCatchingUp) {
      const entry = this.saved[this.position];
      if (!('answer' in entry) || !this.unanswered.delete(entry.answer)) throw this.astray();
      this.pass(entry);
      return replyOf(entry);
    }
    for (const [id, request] of this.unanswered) {
      this.unanswered.delete(id);
      try {
        this.real.responder.ask(request);
      } catch (thrown) {
        if (thrown instanceof Fault) return { id, fault: thrown };
        throw thrown;
      }
    }
    return this.live.next();
  }
}
