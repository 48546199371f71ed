// How a record or a saved run holds what the run asked its host for, and the answers in the order that it took them.
import { Fault } from '../../vm/fault.js';
import type { Reply, Request, Responder } from '../../vm/host.js';
import { fromJs } from '../embed/from-js.js';
import { toJs } from '../embed/to-js.js';
import type { StoredFault } from './format.js';
import { dataOf, storedValue, storedValues } from './stored-data.js';

export interface Question {
  readonly ask: number;
  readonly name: string;
  readonly args: readonly unknown[];
}

export type Response = { readonly answer: number } & ({ readonly result: unknown } | { readonly fault: StoredFault });

export function questionOf({ id, name, args }: Request): Question {
  return { ask: id, name, args: storedValues(args) };
}

/** As `questionOf`, with the faults and the cost in steps of really asking. */
export function askedAgain(request: Request): Question {
  for (const arg of request.args) toJs(arg, `an argument of ${request.name}`);
  return questionOf(request);
}

export function replyOf(response: Response): Reply {
  const id = response.answer;
  if ('fault' in response) return { id, fault: new Fault(response.fault.code, response.fault.message) };
  try {
    return { id, value: fromJs(dataOf(response.result), 'the stored answer') };
  } catch (thrown) {
    if (thrown instanceof Fault) return { id, fault: thrown };
    throw thrown;
  }
}

/** A request that is refused on the spot is noted as one that is answered with that fault. */
export function recordingResponder(inner: Responder, write: (entry: Question | Response) => void): Responder {
  const refusals: Reply[] = [];
  return {
    ask(request) {
      try {
        inner.ask(request);
      } catch (thrown) {
        if (!(thrown instanceof Fault) || thrown.code !== 'F_DENIED') throw thrown;
        refusals.push({ id: request.id, fault: thrown });
      }
      write(questionOf(request));
    },
    next() {
      const reply = refusals.shift() ?? inner.next();
      if (reply === undefined) return undefined;
      if ('value' in reply) write({ answer: reply.id, result: storedValue(reply.value) });
      else write({ answer: reply.id, fault: { code: reply.fault.code, message: reply.fault.message } });
      return reply;
    },
    release: (handle) => inner.release?.(handle),
  };
}
