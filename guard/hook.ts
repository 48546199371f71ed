// `brikc guard --hook`: the PreToolUse protocol of coding agents.
import { printable } from '../compiler/diagnostics/render.js';
import { decodeMarked, joinBytes } from '../vm/io/encoding.js';
import { NODE_GAUGES } from '../host/node/gauges.js';
import type { Line } from '../host/node/lines.js';
import { poll, readNow, unblock, writeAll } from '../host/node/streams.js';
import type { Judge } from './judge.js';
import { MAX_ACTION_BYTES } from './policy.js';

const PIECE_BYTES = 1 << 16;

/** An agent that tires of waiting for its hook goes ahead, so the wait for the event is limited here. */
function readEvent(milliseconds: number): Line {
  const deadline = NODE_GAUGES.now() + milliseconds;
  const buffer = Buffer.allocUnsafe(PIECE_BYTES);
  const pieces: Uint8Array[] = [];
  unblock(0);
  for (let length = 0; length <= MAX_ACTION_BYTES;) {
    const piece = poll(() => (NODE_GAUGES.now() > deadline ? null : readNow(0, buffer)));
    if (piece === null) return { problem: `did not end within ${milliseconds} ms` };
    if (piece.length === 0) {
      const text = decodeMarked(joinBytes(pieces));
      return text === undefined ? { problem: 'is not UTF-8 text, nor UTF-16 with a BOM' } : { text };
    }
    pieces.push(Buffer.from(piece));
    length += piece.length;
  }
  return { problem: `is longer than ${MAX_ACTION_BYTES / 2 ** 20} MiB` };
}

/** Whether the action may go on to the agent's own checks. */
export function guardHook(judge: Judge, explain: boolean, milliseconds: number): boolean {
  const { decision, reason, place } = judge(readEvent(milliseconds));
  const why = explain && place ? `${reason} (${place.file}:${place.line})` : reason;
  if (decision === 'block') writeAll(2, Buffer.from(`${why.split('\n').map(printable).join('\n')}\n`));
  if (decision === 'ask') {
    const hookSpecificOutput = {
      hookEventName: 'PreToolUse',
      permissionDecision: 'ask',
      permissionDecisionReason: why,
    };
    writeAll(1, Buffer.from(`${JSON.stringify({ hookSpecificOutput })}\n`));
  }
  return decision !== 'block';
}
