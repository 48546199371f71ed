// Answers what a run inside a test asks of its host: with the functions under "host" in `run_circuit`, or else with a
// screen and a track that lead nowhere.
import { Fault } from '../../vm/fault.js';
import type { Reply, Request, Responder } from '../../vm/host.js';
import { calleeOf } from '../../vm/instructions.js';
import { interpret } from '../../vm/interpreter/execute.js';
import { reserve } from '../../vm/meter.js';
import { List } from '../../vm/values/list.js';
import { pair, type Rec, slotsOf } from '../../vm/values/record.js';
import type { Value } from '../../vm/values/value.js';
import { Queue } from '../../vm/waiting/queue.js';
import { counted } from '../../compiler/diagnostics/wording.js';
import { Exchange } from '../../host/embed/exchange.js';
import type { Services } from '../../host/embed/services.js';
import { Misuse } from './misuse.js';

const CALL_BYTES = 128;

export class Mocks implements Responder {
  /** Each is `(name, args)`. */
  readonly calls: Value[] = [];
  private readonly replies = new Queue<Reply>();
  private readonly exchange: Exchange;

  constructor(
    private readonly functions: ReadonlyMap<string, Rec>,
    private readonly devices: Services,
  ) {
    this.exchange = new Exchange({ services: () => devices, mode: 'direct' });
  }

  ask(request: Request): void {
    const { id, kind, name, args } = request;
    if (kind === 'pause') return this.exchange.ask(request);
    const shortName = kind === 'service' ? name.slice(name.indexOf('.') + 1) : name;
    reserve(CALL_BYTES);
    this.calls.push(pair(shortName, new List([...args])));
    const mock = this.functions.get(name) ?? this.functions.get(shortName);
    if (mock !== undefined) this.replies.add({ id, ...answerOf(mock, shortName, args) });
    else if (kind === 'service' && name in this.devices) this.exchange.ask(request);
    else {
      const subject = kind === 'service' ? `a test cannot use ${name}` : `the host function ${name} is not supplied`;
      throw new Fault('F_DENIED', `${subject}: answer for it with run_circuit(#{"host": #{"${shortName}": …}})`);
    }
  }

  next(): Reply | undefined {
    return this.replies.take() ?? this.exchange.next();
  }
}

/** A mock may leave out the last parameters. Its `throw` is the host's failure, and any other fault the test's. */
function answerOf(mock: Rec, name: string, args: readonly Value[]): { value: Value } | { fault: Fault } {
  const { arity } = mock.shape;
  if (arity > args.length)
    throw new Misuse(
      `the mock of ${name} has ${counted(arity, 'parameter')}, but gets ${counted(args.length, 'argument')}`,
    );
  try {
    return { value: interpret(calleeOf(mock, arity), [...args.slice(0, arity), ...slotsOf(mock)], 1) };
  } catch (thrown) {
    if (!(thrown instanceof Fault) || thrown.code === 'F_LIMIT') throw thrown;
    if (thrown.code === 'F_THROW') return { fault: new Fault('F_IO', thrown.message) };
    throw new Misuse(`the mock of ${name} failed with ${thrown.code}: ${thrown.message}`);
  }
}
