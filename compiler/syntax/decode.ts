// Turns a file's bytes into a Source: UTF-8, or UTF-16 with a BOM.
import { type Diagnostic, diagnostic } from '../diagnostics/diagnostic.js';
import { hasTooManyLines, MAX_LINES, tooLarge } from './budget.js';
import { Source } from './source.js';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

export interface Decoded {
  /** After an error it has U+FFFD for whatever could not be read. */
  source: Source;
  error: Diagnostic | null;
}

const SAVE_AS_UTF8 = 'save the file as UTF-8';

export function encodingOf(bytes: Uint8Array): Encoding {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  return bytes[0] === 0xfe && bytes[1] === 0xff ? 'utf-16be' : 'utf-8';
}

/** The text with its BOM and line ends as they are. */
export function decodeBytes(bytes: Uint8Array): string {
  return new TextDecoder(encodingOf(bytes), { ignoreBOM: true }).decode(bytes);
}

export function encodeText(text: string, encoding: Encoding): Uint8Array {
  if (encoding === 'utf-8') return new TextEncoder().encode(text);
  const view = new DataView(new ArrayBuffer(text.length * 2));
  for (let at = 0; at < text.length; at++) view.setUint16(at * 2, text.charCodeAt(at), encoding === 'utf-16le');
  return new Uint8Array(view.buffer);
}

export function decodeSource(path: string, content: string | Uint8Array, id: string = path): Decoded {
  const text = typeof content === 'string' ? content : decodeBytes(content);
  if (hasTooManyLines(text)) {
    const unread = new Source(path, '', id);
    return { source: unread, error: tooLarge(unread, `the file has over ${MAX_LINES} lines`) };
  }
  const source = new Source(path, text, id);
  const flaw = findNul(text) ?? (typeof content === 'string' ? findSurrogate(text) : findBadBytes(text, content));
  if (!flaw) return { source, error: null };
  const start = new Source(path, text.slice(0, flaw.offset)).text.length;
  return { source, error: diagnostic('E_ENCODING', source, { start, end: start + 1 }, flaw.message, flaw) };
}

interface Flaw {
  offset: number;
  message: string;
  help: string;
}

function findNul(text: string): Flaw | null {
  const offset = text.indexOf('\0');
  if (offset < 0) return null;
  const isWide = /^.?(?:[\t-~]\0{1,3}){3}|^(?:\0{1,3}[\t-~]){3}|^.\0(?:[\t-~]\0){3}/s.test(text);
  return isWide
    ? { offset, message: 'this looks like UTF-16 without a byte-order mark, or UTF-32', help: SAVE_AS_UTF8 }
    : { offset, message: 'this is a binary file, not PCD text', help: 'in a string, write a zero byte as `\\0`' };
}

function findSurrogate(text: string): Flaw | null {
  const offset = text.search(/[\ud800-\udfff]/u);
  return offset < 0 ? null : { offset, message: 'this is half of a surrogate pair', help: 'remove it' };
}

/** The decoder writes U+FFFD for bad bytes, but a file may hold that character too: only a round trip tells. */
function findBadBytes(text: string, bytes: Uint8Array): Flaw | null {
  if (!text.includes('\uFFFD')) return null;
  const encoding = encodingOf(bytes);
  const again = encodeText(text, encoding);
  const differs = again.findIndex((byte, index) => byte !== bytes[index]);
  if (differs < 0) return null;
  const offset = new TextDecoder(encoding, { ignoreBOM: true }).decode(again.subarray(0, differs), {
    stream: true,
  }).length;
  if (encoding !== 'utf-8')
    return { offset, message: 'the UTF-16 text is damaged or cut short here', help: SAVE_AS_UTF8 };
  const byte = bytes[encodeText(text.slice(0, offset), encoding).length].toString(16).toUpperCase();
  const message = `byte 0x${byte} is not valid UTF-8; the file is probably in Windows-1252, Latin-1 or another code page`;
  return { offset, message, help: SAVE_AS_UTF8 };
}
