// `brikc guard --hook`: answers one event of a coding agent, in that agent's protocol.
import { NODE_GAUGES } from '../host/node/gauges.js';
import { poll, readNow, unblock, writeAll } from '../host/node/streams.js';
import { type Action, type Judge, MAX_ACTION_BYTES, TOO_LONG } from '../host/policy/judge.js';
import { reasonFor } from '../host/policy/verdict.js';
import { decodeAction } from './decode.js';
import { parsedOrUndefined, protocolOf, replyTo } from './protocols.js';

const PIECE_BYTES = 1 << 16;

/** The one status that every agent takes as a refusal. */
const REFUSED = 2;

export interface HookOptions {
  readonly explain: boolean;
  readonly approve: boolean;
  /** How long to wait for the event. */
  readonly milliseconds: number;
}

/** The exit status that belongs to the reply, once that is written. */
let answered: number | undefined;

/** From now on the process refuses, however it ends, unless `guardHook` has replied. */
export function failClosed(): void {
  process.on('exit', () => {
    process.exitCode = answered ?? REFUSED;
    try {
      // Codex and Gemini run the call after a refusal without a text.
      if (answered === undefined) writeAll(2, Buffer.from('brikc guard made no decision, so the call is blocked.\n'));
    } catch {
      // Nobody is reading, and the status is all that is left.
    }
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(REFUSED));
}

/** An agent that tires of waiting for its hook goes ahead, so the wait for the event is limited here. */
function readEvent(milliseconds: number): Action {
  const deadline = NODE_GAUGES.now() + milliseconds;
  const buffer = Buffer.allocUnsafe(PIECE_BYTES);
  const pieces: Uint8Array[] = [];
  unblock(0);
  for (let length = 0; length <= MAX_ACTION_BYTES;) {
    const piece = poll(() => (NODE_GAUGES.now() > deadline ? null : readNow(0, buffer)));
    if (piece === null) return { problem: `did not end within ${milliseconds} ms` };
    if (piece.length === 0) return decodeAction(pieces);
    pieces.push(Buffer.from(piece));
    length += piece.length;
  }
  return TOO_LONG;
}

export function guardHook(judge: Judge, { explain, approve, milliseconds }: HookOptions): void {
  const event = readEvent(milliseconds);
  const verdict = judge(event);
  const protocol = protocolOf('text' in event ? parsedOrUndefined(event.text) : undefined);
  const reply = replyTo(protocol, verdict.decision, reasonFor(verdict, explain), approve);
  if (reply && 'json' in reply) writeAll(1, Buffer.from(`${JSON.stringify(reply.json)}\n`));
  if (reply && 'refusal' in reply) writeAll(2, Buffer.from(`${reply.refusal}\n`));
  process.exitCode = answered = reply && 'refusal' in reply ? REFUSED : 0;
}
