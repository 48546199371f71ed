// The ways in which a run stops early: a fault, with the PCD calls that led to it, or an exit.

export type FaultCode =
  'F_DIV_ZERO' | 'F_INDEX' | 'F_TYPE' | 'F_IO' | 'F_THROW' | 'F_CONTRACT' | 'F_DENIED' | 'F_LIMIT';

export interface Frame {
  readonly name: string;
  readonly file: string;
  readonly line: number;
}

/** A PCD fault. It is no `Error`, because capturing a JavaScript stack would cost more than the rest of a `catch`. */
export class Fault {
  /** The PCD calls that the fault has left, innermost first. */
  readonly stack: Frame[] = [];

  constructor(
    readonly code: FaultCode,
    readonly message: string,
  ) {}
}

export function isCatchable(thrown: unknown): thrown is Fault {
  return (
    thrown instanceof Fault && thrown.code !== 'F_CONTRACT' && thrown.code !== 'F_DENIED' && thrown.code !== 'F_LIMIT'
  );
}

/** Notes that `thrown` leaves a PCD call. The platform running out of stack or memory becomes a fault here. */
export function leaving(thrown: unknown, frame: Frame): unknown {
  const result = thrown instanceof RangeError ? new Fault('F_LIMIT', `out of memory: ${thrown.message}`) : thrown;
  if (result instanceof Fault) result.stack.push(frame);
  return result;
}

/** Where to point the user: the innermost call outside the bundled library. */
export function faultPlace(fault: Pick<Fault, 'stack'>): Frame | undefined {
  return fault.stack.find((frame) => !frame.file.startsWith('stdlib/')) ?? fault.stack[0];
}

/** Ends a run with an exit status: from `HALT`, from a status `OUTPUT`, or because nobody reads the output any more. */
export class Exit {
  constructor(
    readonly kind: 'halt' | 'status',
    readonly status: number,
  ) {}
}
