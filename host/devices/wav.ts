// Reads and writes WAV files without compression.
import { Fault } from '../../vm/fault.js';

/** Samples are on the scale of 16 bits, and may exceed it. */
export interface Sound {
  readonly rate: number;
  readonly channels: number;
  readonly frames: number;
  sample(frame: number, channel: number): number;
}

const [PCM, FLOAT, EXTENSIBLE] = [1, 3, 0xfffe];
const HEADER_BYTES = 44;

/** By format and bits. */
const READERS: Record<string, ((view: DataView, at: number) => number) | undefined> = {
  [`${PCM}/8`]: (view, at) => (view.getUint8(at) - 128) * 256,
  [`${PCM}/16`]: (view, at) => view.getInt16(at, true),
  [`${PCM}/24`]: (view, at) => view.getInt16(at + 1, true) + view.getUint8(at) / 256,
  [`${PCM}/32`]: (view, at) => view.getInt32(at, true) / 65_536,
  [`${FLOAT}/32`]: (view, at) => Math.max(-1, Math.min(1, view.getFloat32(at, true) || 0)) * 32_767,
};

export function readWav(bytes: Uint8Array, path: string): Sound {
  const refusal = (reason: string): Fault => new Fault('F_IO', `cannot play "${path}": ${reason}`);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const tagAt = (at: number): string => String.fromCharCode(...bytes.subarray(at, at + 4));
  if (tagAt(0) !== 'RIFF' || tagAt(8) !== 'WAVE') throw refusal('it is not a WAV file');

  function chunk(tag: string, least: number): [start: number, size: number] {
    for (let at = 12; at + 8 <= bytes.length;) {
      const size = view.getUint32(at + 4, true);
      if (tagAt(at) === tag && size >= least && at + 8 + size <= bytes.length) return [at + 8, size];
      at += 8 + size + (size % 2);
    }
    throw refusal(`its "${tag.trim()}" chunk is missing or cut short`);
  }

  const [format, formatSize] = chunk('fmt ', 16);
  const [data, dataSize] = chunk('data', 0);
  const [code, channels, bits] = [0, 2, 14].map((offset) => view.getUint16(format + offset, true));
  const rate = view.getUint32(format + 4, true);
  const read = READERS[`${code === EXTENSIBLE && formatSize >= 26 ? view.getUint16(format + 24, true) : code}/${bits}`];
  if (read === undefined) throw refusal('its samples are neither integers of 8 to 32 bits nor floats of 32');
  if (channels < 1 || channels > 2 || rate === 0) throw refusal(`it has ${channels} channels at ${rate} Hz`);
  const width = bits / 8;
  const frames = Math.floor(dataSize / width / channels);
  return {
    rate,
    channels,
    frames,
    sample: (frame, channel) => read(view, data + (frame * channels + channel) * width),
  };
}

/** As 16-bit integers. What is too loud is clipped. */
export function writeWav({ rate, channels, frames, sample }: Sound): Uint8Array {
  const size = frames * channels * 2;
  const bytes = new Uint8Array(HEADER_BYTES + size);
  const view = new DataView(bytes.buffer);
  bytes.set(new TextEncoder().encode('RIFF    WAVEfmt '.padEnd(36) + 'data'));
  const longs = { 4: HEADER_BYTES - 8 + size, 16: 16, 24: rate, 28: rate * channels * 2, 40: size };
  const shorts = { 20: PCM, 22: channels, 32: channels * 2, 34: 16 };
  for (const [at, value] of Object.entries(longs)) view.setUint32(Number(at), value, true);
  for (const [at, value] of Object.entries(shorts)) view.setUint16(Number(at), value, true);
  for (let at = 0; at < frames * channels; at++) {
    const level = Math.round(sample(Math.floor(at / channels), at % channels));
    view.setInt16(HEADER_BYTES + at * 2, Math.max(-32_768, Math.min(32_767, level)), true);
  }
  return bytes;
}
