import { Fault } from '../../vm/fault.js';

/** A mistake in the test itself. No `catch` sees it, and it is never taken for a fault of the circuit. */
export class Misuse extends Fault {
  constructor(message: string) {
    super('F_CONTRACT', message);
  }
}
