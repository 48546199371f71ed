// The line commands, which the screen and the pipe share. A session knows where the run stands and which frame is selected.
import { nearest } from '../../compiler/diagnostics/nearest.js';
import { UsageError } from '../../host/errors.js';
import type { Client } from './client.js';
import type { Breakpoint, Move, Opened, Place, Shown, Stop } from './protocol.js';

interface Command {
  readonly usage: string;
  readonly aliases?: readonly string[];
  /** Without one, `help` has no line for it, so that the list fits a small window. */
  readonly purpose?: string;
  /** Gives the lines to show. */
  run(session: Session, argument: string): string[] | Promise<string[]>;
}

export interface ShownScope {
  readonly name: string;
  readonly variables: readonly Shown[];
}

const LISTED_LINES = 5;

function numberIn(text: string, what: string): number {
  if (!/^\d+$/.test(text)) throw new UsageError(`give ${what}${text === '' ? '' : `, not ${text}`}`);
  return Number(text);
}

function moving(move: Move, aliases: string[], purpose: string): Command {
  return { usage: `${move} [N]`, aliases, purpose, run: (session, times) => session.move(move, times) };
}

export function where({ path, line }: Pick<Place, 'path' | 'line'>): string {
  return `${path}:${line}`;
}

function describeBreakpoint(breakpoint: Breakpoint): string {
  const { id, condition } = breakpoint;
  return `breakpoint ${id} at ${where(breakpoint)}${condition === undefined ? '' : ` if ${condition}`}`;
}

const CATCHING = 'every fault stops the run, also one that a catch takes';

// prettier-ignore
const COMMANDS: readonly Command[] = [
  moving('continue', ['c', 'run'], 'run to a breakpoint or the end; Ctrl-C pauses'),
  moving('step', ['s'], 'run one line, into calls'),
  moving('next', ['n'], 'run one line, over calls'),
  moving('out', ['o', 'finish'], 'run until this call has returned'),
  moving('back', ['reverse-next', 'rn'], 'go back one line, over calls'),
  moving('reverse-step', ['rs'], 'go back one line, into calls'),
  moving('reverse-continue', ['rc'], 'go back to a breakpoint, or to the start'),
  // The pipe's front acts on it while the move before it runs.
  { usage: 'pause', run: () => [] },
  { usage: 'break [FILE:]LINE [if EXPR]', aliases: ['b'], purpose: 'stop there; a function may stand for LINE', run: (session, text) => session.break(text) },
  { usage: 'break fault', purpose: 'also stop at a fault that a catch takes', run: (session, text) => session.break(text) },
  { usage: 'breakpoints', purpose: 'list them', run: (session) => session.break('') },
  { usage: 'delete [N|fault]', aliases: ['d'], purpose: 'remove that breakpoint, or all', run: (session, text) => session.delete(text) },
  { usage: 'print EXPR', aliases: ['p'], purpose: 'evaluate a pure expression in the frame', run: (session, text) => session.print(text) },
  { usage: 'vars', aliases: ['v', 'locals'], purpose: 'the variables of the frame, and the constants', run: (session) => session.vars() },
  { usage: 'stack', aliases: ['bt', 'backtrace', 'where'], purpose: 'the calls in progress', run: (session) => session.stack() },
  { usage: 'frame [N]', aliases: ['f'], purpose: 'select one of those; so do up and down', run: (session, text) => session.select(text === '' ? session.frame : numberIn(text, 'the number of a frame')) },
  { usage: 'up', run: (session) => session.select(session.frame + 1) },
  { usage: 'down', run: (session) => session.select(session.frame - 1) },
  { usage: 'tasks', purpose: 'where each task stands', run: (session) => session.tasks() },
  { usage: 'list [LINE]', aliases: ['l'], purpose: 'the source around the line', run: (session, text) => session.list(text) },
  { usage: 'help', aliases: ['h', '?'], run: help },
  { usage: 'quit', aliases: ['q', 'exit'], purpose: 'end the run, and leave', run: (session) => ((session.hasQuit = true), []) },
];

const nameOf = ({ usage }: Command): string => usage.split(' ')[0];

function help(): string[] {
  const listed = COMMANDS.filter(({ purpose }) => purpose !== undefined);
  const heads = listed.map(({ usage, aliases = [] }) =>
    [usage, ...aliases.filter(({ length }) => length <= 2).slice(0, 1)].join(', '),
  );
  const width = Math.max(...heads.map(({ length }) => length));
  return listed.map(({ purpose }, at) => `${heads[at].padEnd(width)}  ${purpose}`);
}

export class Session {
  stop: Stop | undefined;
  frame = 0;
  breakpoints: Breakpoint[] = [];
  hasQuit = false;
  /** The last command, if it was a move. */
  lastMove: string | undefined;
  private stopsOnCaught = false;
  private readonly lines: Map<string, string[]>;

  /** A front that `showsSource` is not told the line of each stop. */
  constructor(
    readonly client: Client,
    readonly opened: Opened,
    private readonly showsSource = false,
  ) {
    this.lines = new Map(opened.sources.map(({ path, text }) => [path, text.replace(/\n$/, '').split('\n')]));
  }

  get place(): Place | undefined {
    return this.stop?.frames[this.frame];
  }

  /** Gives the lines to show, or throws a `UsageError`. */
  async execute(line: string): Promise<string[]> {
    const [, name, argument] = /^(\S*)\s*(.*)$/s.exec(line.trim()) as string[];
    if (name === '' || name.startsWith('#')) return [];
    this.lastMove = undefined;
    const command = COMMANDS.find((each) => nameOf(each) === name || each.aliases?.includes(name));
    if (command === undefined) {
      const [guess] = nearest(name, COMMANDS.map(nameOf));
      throw new UsageError(
        `there is no command \`${name}\`: ${guess ? `did you mean \`${guess}\`?` : 'help lists them'}`,
      );
    }
    if (argument !== '' && !command.usage.includes(' ')) throw new UsageError(`${nameOf(command)} takes no argument`);
    return command.run(this, argument);
  }

  /** Only a step is repeated past its stop; a `continue` also past a breakpoint. */
  async move(move: Move, times = ''): Promise<string[]> {
    const count = times === '' ? 1 : numberIn(times, 'a number of times');
    const expected = move.endsWith('continue') ? 'breakpoint' : 'step';
    this.lastMove = move;
    for (let done = 0; done < count; done++) {
      this.stop = await this.client.move(move);
      this.frame = 0;
      if (this.stop.reason !== expected) break;
    }
    return this.describeStop();
  }

  async break(text: string): Promise<string[]> {
    if (text === '') {
      const listed = [...this.breakpoints.map(describeBreakpoint), ...(this.stopsOnCaught ? [CATCHING] : [])];
      return listed.length > 0 ? listed : ['there are no breakpoints'];
    }
    if (/^(on )?faults?$/.test(text)) return this.stopOnCaught(true).then(() => [CATCHING]);
    const [, path, at, condition] = (/^(?:(.+?):)??(\d+|[A-Za-z_]\w*)(?:\s+if\s+(.+))?$/s.exec(text) ?? []) as (
      string | undefined
    )[];
    if (at === undefined) throw new UsageError('write break LINE, FILE:LINE or FUNCTION, and then perhaps if EXPR');
    const request = /^\d/.test(at) ? { path: path ?? this.place?.path, at: Number(at) } : { path, at };
    const breakpoint = await this.client.ask('addBreakpoint', { ...request, condition });
    this.breakpoints.push(breakpoint);
    return [describeBreakpoint(breakpoint)];
  }

  async delete(text: string): Promise<string[]> {
    const isFault = /^faults?$/.test(text);
    if (isFault || text === '') await this.stopOnCaught(false);
    if (isFault) return ['only a fault that ends the run stops it'];
    const wanted = text === '' ? undefined : numberIn(text, 'the number of a breakpoint');
    const removed = this.breakpoints.filter(({ id }) => id === (wanted ?? id));
    if (wanted !== undefined && removed.length === 0) throw new UsageError(`there is no breakpoint ${wanted}`);
    for (const { id } of removed) await this.client.ask('removeBreakpoint', id);
    this.breakpoints = this.breakpoints.filter((each) => !removed.includes(each));
    return removed.map((each) => `deleted ${describeBreakpoint(each)}`);
  }

  async print(text: string): Promise<string[]> {
    if (text === '') throw new UsageError('print needs an expression');
    return [(await this.client.ask('evaluate', text, this.frame)).value];
  }

  async scopes(): Promise<ShownScope[]> {
    const scopes = await this.client.ask('scopes', this.frame);
    const filled = await Promise.all(
      scopes.map(async ({ name, reference }) => ({ name, variables: await this.client.ask('children', reference) })),
    );
    return filled.filter(({ variables }) => variables.length > 0);
  }

  async vars(): Promise<string[]> {
    const lines = (await this.scopes()).flatMap(({ name, variables }) => [
      `${name}:`,
      ...variables.map((variable) => `  ${variable.name} = ${variable.value}`),
    ]);
    return lines.length > 0 ? lines : ['no variable has a value yet'];
  }

  stack(): string[] {
    const lines = this.stop?.frames.map(
      (place, at) => `${at === this.frame ? '>' : ' '} #${at} ${place.name} at ${where(place)}`,
    );
    return lines?.length ? lines : ['no call is in progress'];
  }

  select(frame: number): string[] {
    const place = this.stop?.frames[frame];
    if (place === undefined)
      throw new UsageError(frame < 0 ? 'this is the innermost frame' : `there is no frame ${frame}`);
    this.frame = frame;
    return [`#${frame} ${place.name} at ${where(place)}`, ...this.excerpt(place)];
  }

  async tasks(): Promise<string[]> {
    const tasks = await this.client.ask('tasks');
    return tasks.map(
      (each) => `${each.task === this.stop?.task ? '>' : ' '} task ${each.task}: ${each.name} at ${where(each)}`,
    );
  }

  list(text: string): string[] {
    const { path, line: current } = this.place ?? { path: this.opened.sources[0].path, line: 1 };
    const middle = text === '' ? current : numberIn(text, 'the number of a line');
    const lines = this.lines.get(path) ?? [];
    if (middle > lines.length) throw new UsageError(`${path} ends at line ${lines.length}`);
    const first = Math.max(1, middle - LISTED_LINES);
    return lines
      .slice(first - 1, middle + LISTED_LINES)
      .map((line, at) => `${first + at === current ? '>' : ' '} ${String(first + at).padStart(3)} | ${line}`);
  }

  private async stopOnCaught(caught: boolean): Promise<void> {
    await this.client.ask('stopOnFaults', { uncaught: true, caught });
    this.stopsOnCaught = caught;
  }

  private excerpt({ path, line }: Place): string[] {
    return this.showsSource ? [] : [`${String(line).padStart(5)} | ${this.lines.get(path)?.[line - 1] ?? ''}`];
  }

  private describeStop(): string[] {
    const { reason, detail, breakpoint, task, frames } = this.stop as Stop;
    const details = detail === undefined ? [] : [detail];
    const place = frames.at(0);
    if (place === undefined || (reason === 'end' && !this.opened.isDecision)) return details;
    if (reason === 'step' && this.showsSource) return details;
    const lead = {
      start: 'at the start',
      step: 'stopped',
      breakpoint: `breakpoint ${breakpoint}`,
      pause: 'paused',
      fault: 'stopped',
      end: 'decided',
    }[reason];
    const heading = `${lead}: ${where(place)} in ${place.name}${task === 0 ? '' : `, task ${task}`}`;
    return [...details, heading, ...this.excerpt(place)];
  }
}
