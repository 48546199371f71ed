// Converts between text and bytes. Bytes that are not valid text are refused, never replaced.
import { Fault } from '../fault.js';
import { MAX_STRING_LENGTH } from '../limits.js';
import { currentRun, needRoom, reserve, spendOnCharacters } from '../meter.js';
import { toStr } from '../values/text.js';
import type { Str } from '../values/value.js';

const encoder = new TextEncoder();
const decoders = new Map<string, InstanceType<typeof TextDecoder>>();

export function encodeUtf8(units: string): Uint8Array {
  // Shorter text may be pending output, which is written however the run ends.
  if (units.length >= 1 << 20) needRoom(units.length * 3);
  return encoder.encode(units);
}

function decode(encoding: string, bytes: Uint8Array): string | undefined {
  const decoder = decoders.get(encoding) ?? new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
  decoders.set(encoding, decoder);
  needRoom(bytes.length * 2);
  try {
    return decoder.decode(bytes);
  } catch {
    decoders.delete(encoding);
    return undefined;
  }
}

/** Undefined if the bytes are not UTF-8. A BOM is kept. */
export function decodeUtf8(bytes: Uint8Array): string | undefined {
  return decode('utf-8', bytes);
}

/** The encoding that a byte-order mark announces, and the mark's length. */
export function markedEncoding(bytes: Uint8Array): [encoding: string, markLength: number] {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return ['utf-16le', 2];
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return ['utf-16be', 2];
  return ['utf-8', bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0];
}

/** UTF-8, or UTF-16 with a BOM, without the BOM. Undefined for anything else. */
export function decodeMarked(bytes: Uint8Array): string | undefined {
  const [encoding, markLength] = markedEncoding(bytes);
  return decode(encoding, bytes.subarray(markLength));
}

/** The longest input that this run can turn into one string. */
export function maxTextBytes(): number {
  return Math.min(MAX_STRING_LENGTH, currentRun().limits.memoryBytes);
}

export function checkTextBytes(count: number, source: string): void {
  if (count > maxTextBytes()) throw new Fault('F_LIMIT', `${source} is longer than ${maxTextBytes()} bytes`);
}

export function notText(source: string): Fault {
  return new Fault('F_IO', `${source} is not UTF-8 text, nor UTF-16 with a BOM`);
}

export function decodeText(bytes: Uint8Array, source: string): Str {
  checkTextBytes(bytes.length, source);
  spendOnCharacters(bytes.length);
  const units = decodeMarked(bytes);
  if (units === undefined) throw notText(source);
  return toStr(units);
}

export function joinBytes(pieces: readonly Uint8Array[]): Uint8Array {
  if (pieces.length === 1) return pieces[0];
  const whole = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

export function toHex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

export function fromHex(text: string, byteCount: number): Uint8Array | undefined {
  if (text.length !== byteCount * 2 || /[^0-9a-f]/i.test(text)) return undefined;
  return Uint8Array.from({ length: byteCount }, (_, at) => parseInt(text.slice(at * 2, at * 2 + 2), 16));
}

export function toBase64(bytes: Uint8Array): string {
  reserve(bytes.length * 2);
  needRoom(bytes.length * 4);
  let binary = '';
  for (let at = 0; at < bytes.length; at += 4096) binary += String.fromCharCode(...bytes.subarray(at, at + 4096));
  return btoa(binary);
}

/** Takes only the one spelling that `toBase64` gives, so that any change to a sealed text is noticed. */
export function fromBase64(text: string): Uint8Array | undefined {
  needRoom(text.length * 3);
  try {
    const binary = atob(text);
    return btoa(binary) === text ? new Uint8Array(binary.length).map((_, at) => binary.charCodeAt(at)) : undefined;
  } catch {
    return undefined;
  }
}
