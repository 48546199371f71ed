// Where the frames and the sound of `brikc run` go: to the files of --screen and --audio, or to the terminal.
import { crc32, deflateSync } from 'node:zlib';
import { terminalImage } from '../devices/terminal-image.js';
import { type Sound, writeWav } from '../devices/wav.js';
import type { Image } from '../embed/api.js';
import type { ServiceSetting } from '../embed/services.js';
import { UsageError } from '../errors.js';
import { writeAtomically } from './files.js';
import { attempt, reasonOf } from './system-error.js';

const PNG_SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex');
/** 8 bits each of red, green, blue and alpha, without interlacing. */
const PNG_FORMAT = Buffer.from([8, 6, 0, 0, 0]);
const DEFAULT_COLUMNS = 80;

function long(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function chunk(tag: string, ...parts: Uint8Array[]): Buffer {
  const tagged = Buffer.concat([Buffer.from(tag), ...parts]);
  return Buffer.concat([long(tagged.length - tag.length), tagged, long(crc32(tagged))]);
}

function png({ width, height, data }: Image): Buffer {
  const stride = width * 4;
  // Each row starts with a zero, for "no filter".
  const rows = Buffer.alloc((stride + 1) * height);
  for (let y = 0; y < height; y++) rows.set(data.subarray(y * stride, (y + 1) * stride), y * (stride + 1) + 1);
  const header = chunk('IHDR', long(width), long(height), PNG_FORMAT);
  return Buffer.concat([PNG_SIGNATURE, header, chunk('IDAT', deflateSync(rows)), chunk('IEND')]);
}

export interface Media extends Pick<ServiceSetting, 'showFrame' | 'onTrack'> {
  /** Saves the last track. Call it once the run has ended. */
  finish(): void;
}

export function mediaOf({ screen, audio }: { screen?: string; audio?: string }, isTerminal: boolean): Media {
  let track: Sound | undefined;
  return {
    showFrame(image) {
      if (screen !== undefined) return attempt(`write "${screen}"`, () => writeAtomically(screen, png(image)));
      return isTerminal ? terminalImage(image, process.stdout.columns || DEFAULT_COLUMNS) : undefined;
    },
    onTrack: (started) => (track = started),
    finish() {
      try {
        if (audio !== undefined && track !== undefined) writeAtomically(audio, writeWav(track));
      } catch (error) {
        throw new UsageError(`cannot write "${audio}": ${reasonOf(error)}`);
      }
    },
  };
}
