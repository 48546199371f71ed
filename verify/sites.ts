// Lists the obligations of one function: the places ("sites") where a run must not fault. It also finds the site that a
// symbolic event, or a real fault of the VM, belongs to. The VM reports places only by line, so two divisions on one
// line are one obligation.
import { type BirFunction, forEachInstruction } from '../vm/bir/program.js';
import type { Fault } from '../vm/fault.js';
import { contractOf, type Event, type FaultEvent } from './execute/events.js';
import { messageOf } from './execute/instructions.js';
import type { Context } from './execute/machine.js';
import type { ObligationKind } from './report.js';
import { FALSE } from './smt/term.js';
import type { Unit } from './subject.js';

export interface Site {
  readonly kind: ObligationKind;
  readonly line: number;
  /** A contract's message; else empty. */
  readonly message: string;
  /** A clause of the circuit's `ensures`, which is checked in other lines than its own. */
  readonly isOfCircuit?: boolean;
}

export const keyOf = ({ kind, line, message }: Site): string => `${line} ${kind} ${message}`;

/** Faults at the function's own gate are its caller's. */
export function faultsIn(events: readonly Event[]): FaultEvent[] {
  return events
    .filter((event) => event.type === 'fault')
    .filter(({ kind, trail }) => kind !== 'other' && !trail[0].isAtGate);
}

/** The compiler puts a circuit's `ensures` into a function of this name, and applies that before each `OUTPUT`. */
const isWatcher = ({ name }: { name: string }): boolean => name.endsWith('.ensures');

/** The clauses of the circuit's `ensures`. */
function promisesOf({ references }: BirFunction): Site[] {
  const sites: Site[] = [];
  for (const { body } of [...references].filter(isWatcher)) {
    forEachInstruction(body, (each) => {
      const message = each.op === 'fail' ? messageOf(each) : '';
      if (contractOf(message).kind === 'ensures')
        sites.push({ kind: 'ensures', line: each.line, message, isOfCircuit: true });
    });
  }
  return sites;
}

/** A clause that faults fails an assertion in the watcher, which does not say which clause it was. */
const isUncheckable = ({ kind, trail }: FaultEvent): boolean =>
  kind === 'assert' && isWatcher(trail[trail.length - 1].fn);

export function siteOf({ subject }: Context, event: FaultEvent): Site {
  const { kind, text, trail } = event;
  const [{ line }, ...inner] = trail;
  const last = trail[trail.length - 1];
  if (isUncheckable(event)) return promisesOf(trail[0].fn).at(0) ?? { kind: 'call', line, message: '' };
  if (kind === 'ensures' && isWatcher(last.fn)) return { kind, line: last.line, message: text, isOfCircuit: true };
  const isOwn =
    inner.length === 0 ||
    (kind === 'requires' && inner.length === 1) ||
    (kind === 'refinement' && inner.every(({ fn, isAtGate }) => isAtGate || !subject.unitOf.has(fn)));
  return isOwn && kind !== 'unfollowed' && kind !== 'other'
    ? { kind, line, message: text }
    : { kind: 'call', line, message: '' };
}

/** Those that were met, and the contracts in code that no run reaches. */
export function sitesOf(context: Context, { fn, gate }: Unit, events: readonly Event[]): Site[] {
  const sites = faultsIn(events)
    .map((event) => [siteOf(context, event), event] as const)
    .filter(([{ kind }, { when }]) => kind !== 'call' || when !== FALSE)
    .map(([site]) => site);
  forEachInstruction(fn.body.slice(gate.body.length), (instruction) => {
    const { line, op } = instruction;
    if (op === 'fail')
      sites.push({ kind: contractOf(messageOf(instruction)).kind, line, message: messageOf(instruction) });
    if (op === 'call' && !context.subject.unitOf.has(instruction.callee)) {
      forEachInstruction(instruction.callee.body, (inner) => {
        const message = inner.op === 'fail' ? messageOf(inner) : '';
        if (contractOf(message).kind === 'refinement') sites.push({ kind: 'refinement', line, message });
      });
    }
    if (op === 'operate' && instruction.operation.name.startsWith('assert'))
      sites.push({ kind: 'assert', line, message: '' });
  });
  return [...new Map([...sites, ...promisesOf(fn)].map((site) => [keyOf(site), site])).values()];
}

/**
 * The events that could break an obligation. Another execution may follow other calls than the one that gave `sites`,
 * so what it does not follow, or finds anew, counts against every obligation in that line.
 */
export function eventsAt(
  context: Context,
  site: Site,
  sites: readonly Site[],
  events: readonly Event[],
  isOriginal: boolean,
): FaultEvent[] {
  const listed = new Set(sites.map(keyOf));
  return faultsIn(events).filter((event) => {
    if (event.when === FALSE) return false;
    const key = keyOf(siteOf(context, event));
    // Code that was not looked into may hold an `OUTPUT`, or be handed a function that does.
    if (site.isOfCircuit) return key === keyOf(site) || isUncheckable(event) || event.kind === 'unfollowed';
    if (event.trail[0].line !== site.line) return false;
    return key === keyOf(site) || (!isOriginal && (event.kind === 'unfollowed' || !listed.has(key)));
  });
}

export const SATURATES = 'the result saturates';

function kindOfFault({ code, message }: Fault): ObligationKind | undefined {
  if (code !== 'F_CONTRACT') return code === 'F_DIV_ZERO' ? 'division' : code === 'F_INDEX' ? 'index' : undefined;
  if (message.startsWith(SATURATES)) return 'overflow';
  return message.startsWith('assertion failed') ? 'assert' : contractOf(message).kind;
}

export function breaksObligation(fault: Fault): boolean {
  return kindOfFault(fault) !== undefined;
}

/** For a run whose arguments passed the gate. */
export function siteOfFault(sites: readonly Site[], fault: Fault): Site | undefined {
  const kind = kindOfFault(fault);
  if (kind === undefined) return undefined;
  if (fault.stack.length > 0 && isWatcher(fault.stack[0])) {
    const promises = sites.filter(({ isOfCircuit }) => isOfCircuit);
    const broken = promises.find(({ line, message }) => message === fault.message && line === fault.stack[0].line);
    if (broken ?? promises.at(0)) return broken ?? promises[0];
  }
  const inLine = sites.filter(({ line }) => line === fault.stack.at(-1)?.line);
  const isDeep = fault.stack.length > 1;
  const isAtCall = kind === 'requires' || kind === 'refinement';
  const own = inLine.find(
    (site) => site.kind === kind && isDeep === isAtCall && [fault.message, ''].includes(site.message),
  );
  return own ?? inLine.find((site) => site.kind === 'body' || (isDeep && site.kind === 'call'));
}

/** What the obligation demands, in words. */
export function describe({ kind, message }: Site, events: readonly FaultEvent[]): string {
  const { owner, clause } = contractOf(message);
  switch (kind) {
    case 'ensures':
      return `ensures ${clause}`;
    case 'requires':
      return message;
    case 'refinement':
      return `${owner} requires ${clause}`;
    case 'invariant':
      return `invariant ${clause}, ${owner}`;
    case 'assert':
      return 'the assertion holds';
    case 'division':
      return 'no division by zero';
    case 'index':
      return 'no bad index';
    case 'overflow':
      return 'nothing saturates';
    case 'body':
      return 'nothing faults in the body';
    case 'call': {
      const names = new Set(
        events.map(({ trail }) => trail.at(1)?.fn.name.replace(/.*\.closure$/, 'a closure') ?? 'a function value'),
      );
      return `nothing faults inside ${[...names].join(' or ')}`;
    }
  }
}
