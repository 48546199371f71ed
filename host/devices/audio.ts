// The services of MC_96 to MC_103: one track, into which sounds are added.
import { Fault } from '../../vm/fault.js';
import { checkFits, spend } from '../../vm/meter.js';
import type { Int } from '../../vm/values/value.js';
import { immediate, inRange, type ServiceContext, type Services, type ServiceSetting } from '../embed/services.js';
import { readWav, type Sound } from './wav.js';

const MAX_SAMPLES = 2 ** 28;
const MAX_FILE_BYTES = 2 ** 30;
/** Four bytes a sample, and as many again to grow into. */
const BYTES_PER_SAMPLE = 8;

class Track implements Sound {
  frames = 0;
  position = 0;
  volume = 1;
  private samples = new Float32Array(0);

  constructor(
    readonly rate: number,
    readonly channels: number,
  ) {}

  readonly sample = (frame: number, channel: number): number => this.samples[frame * this.channels + channel];

  /** Gives the frames that the sound takes. Another rate is converted by linear interpolation. */
  add(sound: Sound): number {
    const frames = Math.round((sound.frames * this.rate) / sound.rate);
    const level = (frame: number, channel: number): number =>
      sound.channels > this.channels
        ? (sound.sample(frame, 0) + sound.sample(frame, 1)) / 2
        : sound.sample(frame, channel % sound.channels);
    this.extendTo(this.position + frames);
    spend((frames * this.channels) >>> 2);
    for (let frame = 0; frame < frames; frame++) {
      const exact = (frame * sound.rate) / this.rate;
      const [before, share] = [Math.floor(exact), exact % 1];
      const after = Math.min(before + 1, sound.frames - 1);
      for (let channel = 0; channel < this.channels; channel++) {
        const mixed = level(before, channel) * (1 - share) + level(after, channel) * share;
        this.samples[(this.position + frame) * this.channels + channel] += mixed * this.volume;
      }
    }
    return frames;
  }

  cut(): void {
    spend((Math.max(this.frames - this.position, 0) * this.channels) >>> 6);
    this.samples.fill(0, this.position * this.channels, this.frames * this.channels);
    this.frames = Math.min(this.frames, this.position);
  }

  private extendTo(frames: number): void {
    const count = frames * this.channels;
    if (count > MAX_SAMPLES) throw new Fault('F_LIMIT', `a track may hold ${MAX_SAMPLES} samples, and no more`);
    checkFits(count * BYTES_PER_SAMPLE);
    if (count > this.samples.length) {
      spend(count >>> 6);
      const grown = new Float32Array(Math.max(count, this.samples.length * 2));
      grown.set(this.samples);
      this.samples = grown;
    }
    this.frames = Math.max(this.frames, frames);
  }
}

export function audioServices({ readFile, onTrack }: Pick<ServiceSetting, 'readFile' | 'onTrack'>): Services {
  let open: Track | undefined;

  function onOpen<Args extends unknown[]>(work: (track: Track, context: ServiceContext, ...args: Args) => unknown) {
    return (context: ServiceContext, ...args: Args): number => {
      if (open === undefined) throw new Fault('F_IO', 'there is no track: call MC_96.AU_INIT first');
      work(open, context, ...args);
      return 0;
    };
  }

  function soundOf(path: string, { maxBytes }: ServiceContext): Sound {
    const most = Math.min(maxBytes, MAX_FILE_BYTES);
    const bytes = readFile(path, most);
    if (bytes.length > most) throw new Fault('F_LIMIT', `"${path}" is longer than ${most} bytes`);
    spend(bytes.length >>> 6);
    return readWav(bytes, path);
  }

  return immediate({
    'MC_96.AU_INIT'(_context, rate: Int, channels: Int) {
      open = new Track(inRange(rate, 1, 384_000, 'the rate'), inRange(channels, 1, 2, 'the number of channels'));
      onTrack?.(open);
      return 0;
    },
    'MC_97.AU_PLAY': onOpen((track, context, path: string) => track.add(soundOf(path, context))),
    'MC_98.AU_STOP': onOpen((track) => track.cut()),
    'MC_99.AU_MIX': onOpen((track, _context, samples: number[]) => {
      const { rate, channels } = track;
      if (samples.length % channels !== 0)
        throw new Fault('F_IO', `two channels need an even number of samples, got ${samples.length}`);
      const sample: Sound['sample'] = (frame, channel) => samples[frame * channels + channel];
      track.add({ rate, channels, frames: samples.length / channels, sample });
    }),
    'MC_100.AU_VOL': onOpen(
      (track, _context, percent: Int) => (track.volume = inRange(percent, 0, 1000, 'the volume') / 100),
    ),
    'MC_101.AU_SEEK': onOpen((track, _context, milliseconds: Int) => {
      track.position = Math.round((inRange(milliseconds, 0, 2 ** 31 - 1, 'the position') * track.rate) / 1000);
    }),
    'MC_102.AU_STREAM': onOpen((track, context, path: string) => (track.position += track.add(soundOf(path, context)))),
    'MC_103.AU_CLOSE': onOpen(() => (open = undefined)),
  });
}
