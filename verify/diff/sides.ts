// Executes two policies on one unknown action, and gives for each the conditions under which it allows, and does not.
//
// Both conditions are wide: each holds of every real run of its kind, and may hold of more where a loop was cut or a
// function skipped. So neither is the other's negation, and "the new one allows and the old one does not" is a proof
// when it is impossible.
import type { Circuit } from '../../vm/bir/program.js';
import { Kind } from '../../vm/values/kinds.js';
import type { Type } from '../../vm/values/type.js';
import type { Examination } from '../examination.js';
import { type Execution, execute } from '../execute/execution.js';
import type { Event } from '../execute/events.js';
import type { Machine, Strategy } from '../execute/machine.js';
import { parsed } from '../models/json.js';
import { allOf, and, anyOf, FALSE, not, or, ONE, type Term, TRUE, ZERO } from '../smt/term.js';
import { Common } from '../values/common.js';
import { formOfType, I64, JSON_VALUE, STRING } from '../values/form.js';
import { tableFrom } from '../values/maps.js';
import { type Items, just, remembering, type Sym, type Table, type Tuple } from '../values/symbolic.js';
import { knownText } from '../values/texts.js';
import type { Universe } from '../values/universe.js';
import { adapted } from './adapt.js';

export interface Side {
  readonly execution: Execution;
  readonly allows: Term;
  readonly refuses: Term;
}

export interface Pair {
  readonly sides: readonly Side[];
  /** The action as text. */
  readonly action: Sym;
  /** The other inputs by name. */
  readonly inputs: ReadonlyMap<string, Sym>;
  readonly assumed: Term;
}

/** The inputs that the guard gives. */
const FILLED = ['action', 'now', 'history'];

/** Whether it means the same in every program, and so does each of its values. */
function isPortable({ kind, parts }: Type): boolean {
  const isBare = (kind === Kind.array || kind === Kind.map) && parts.length === 0;
  return !isBare && (kind & (Kind.struct | Kind.enum | Kind.function)) === 0 && parts.every(isPortable);
}

function historyIn(universe: Universe): Sym {
  const entries = universe.unknown([{ kind: 'array', element: [{ kind: 'tuple', parts: [I64, JSON_VALUE] }] }])
    .only as Items;
  const entry = remembering((index) => {
    const { at } = entries.at(index).only as Tuple;
    const asked = ['time', 'action'].map((key) => just(knownText(key)));
    return just({ ...(tableFrom(universe, [asked[0], at(ZERO), asked[1], at(ONE)]).only as Table), asked });
  });
  return just({
    kind: 'array',
    length: entries.length,
    element: [{ kind: 'map', key: STRING, value: JSON_VALUE }],
    at: entry,
  });
}

class Sharing {
  readonly common = new Common();
  readonly inputs = new Map<string, Sym>();
  action: Sym | undefined;
  /** For the latest policy: whether its inputs fit their types, and whether those that only it has are valid. */
  fits = TRUE;
  isSetUp = TRUE;

  constructor(private readonly circuits: readonly Circuit[]) {}

  readonly give = (machine: Machine): Sym[] => {
    const { universe } = machine;
    const action = (machine.stdin = this.action ??= universe.unknown(STRING));
    [this.fits, this.isSetUp] = [TRUE, TRUE];
    return (universe.program.circuit as Circuit).inputs.map(({ name, type }) => {
      const types = this.circuits
        .flatMap(({ inputs }) => inputs.filter((each) => each.name === name))
        .map((each) => each.type);
      const isFilled = FILLED.includes(name);
      // A host may give what JSON cannot, such as NaN or a map with integer keys.
      if (!isFilled && isPortable(type) && types.every(({ text }) => text === type.text))
        return this.input(universe, name, formOfType(type, universe.program));
      const { result, raises } =
        name === 'action' ? parsed(universe, action) : { result: this.input(universe, name), raises: FALSE };
      const { fits, value } = adapted(machine, result, type);
      // To assume that one value fits two types would leave out every run if none does.
      if (isFilled || types.length > 1) this.fits = and(this.fits, not(raises), fits);
      else this.isSetUp = and(this.isSetUp, fits);
      return value;
    });
  };

  private input(universe: Universe, name: string, form = JSON_VALUE): Sym {
    if (!this.inputs.has(name))
      this.inputs.set(name, name === 'history' ? historyIn(universe) : universe.unknown(name === 'now' ? I64 : form));
    return this.inputs.get(name) as Sym;
  }
}

/** When an event ends the run in an `ALLOW`, and in anything else. */
function endingOf({ universe }: Execution, event: Event): [allows: Term, refuses: Term] {
  switch (event.type) {
    case 'leave': {
      if (event.op !== 'output') return [FALSE, event.when];
      if (event.value === undefined) return [event.when, event.when];
      const isAllow = universe.equal(event.value, just(knownText('ALLOW')));
      return [and(event.when, isAllow), and(event.when, not(isAllow))];
    }
    case 'fault':
      return [event.kind === 'unfollowed' ? event.when : FALSE, event.when];
    // A file or a host function may be denied, which no `try` catches.
    case 'read':
      return [FALSE, /^MC_(31|58)\./.test(event.operation) ? FALSE : event.when];
    case 'loss':
      return [FALSE, event.cause === 'contract' ? event.when : FALSE];
    default:
      return [FALSE, FALSE];
  }
}

/** Undefined if one is too large. */
export async function pairOf(examinations: readonly Examination[], strategy: Strategy): Promise<Pair | undefined> {
  const sharing = new Sharing(examinations.map(({ prover }) => prover.subject.program.circuit as Circuit));
  const sides: Side[] = [];
  const assumed: Term[] = [];
  for (const examination of examinations) {
    const execution = execute(examination.prover, examination.unit, strategy, sharing);
    if (execution === undefined) return undefined;
    const { fits, isSetUp } = sharing;
    const endings = execution.events.map((event) => endingOf(execution, event));
    const [allows, refuses] = [0, 1].map((at) => anyOf(endings.map((ending) => ending[at])));
    sides.push({ execution, allows: and(fits, allows), refuses: or(not(fits), or(refuses, execution.returns)) });
    assumed.push(isSetUp, await examination.assumedOf({ ...execution, valid: TRUE }));
  }
  return { sides, action: sharing.action as Sym, inputs: sharing.inputs, assumed: allOf(assumed) };
}
