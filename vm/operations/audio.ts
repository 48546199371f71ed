// MC_96 to MC_103. The track is the host's (host/devices/audio.ts).
import { Fault } from '../fault.js';
import { spendOnElements } from '../meter.js';
import { itemsOf, List } from '../values/list.js';
import { showQuoted } from '../values/show.js';
import { Float, type Value } from '../values/value.js';
import { defineServices } from './service.js';

const LOUDEST = 32_767;

/** The host could not tell `1.0` from `1`, so it gets integers only. */
function sampleOf(value: Value, index: number): number {
  if (value instanceof Float && Math.abs(value.float) <= 1) return Math.round(value.float * LOUDEST) + 0;
  if (typeof value === 'number' && value >= -LOUDEST - 1 && value <= LOUDEST) return value;
  const wanted = 'an i64 from -32768 to 32767, or an f64 from -1.0 to 1.0';
  throw new Fault('F_IO', `sample ${index} must be ${wanted}, got ${showQuoted(value, 60)}`);
}

export const AUDIO_MONOMERS = defineServices(
  ['audio'],
  [
    {
      usage: 'MC_96.AU_INIT(rate, channels)',
      types: 'i64, i64 -> i64',
      doc: 'Starts an empty track with 1 or 2 channels, which `--audio FILE` saves as a 16-bit WAV. All of this family give 0.',
    },
    {
      usage: 'MC_97.AU_PLAY(path)',
      types: 'string -> i64',
      effects: ['audio', 'read'],
      doc: "Adds a WAV file to the track at the position, which stays. It is converted to the track's rate and channels.",
    },
    { usage: 'MC_98.AU_STOP()', types: '-> i64', doc: 'Cuts the track at the position.' },
    {
      usage: 'MC_99.AU_MIX(samples)',
      types: 'array -> i64',
      doc: 'Adds samples at the position, which stays. Each is an i64 of 16 bits or an f64 from -1.0 to 1.0, and two channels alternate.',
      run(ask, samples: List) {
        spendOnElements(samples.size);
        return ask([new List(itemsOf(samples).map(sampleOf))]);
      },
    },
    {
      usage: 'MC_100.AU_VOL(percent)',
      types: 'i64 -> i64',
      doc: 'Sets the volume, from 0 to 1000, of what is added from now on.',
    },
    {
      usage: 'MC_101.AU_SEEK(ms)',
      types: 'i64 -> i64',
      doc: 'Moves the position to `ms` milliseconds from the start.',
    },
    {
      usage: 'MC_102.AU_STREAM(path)',
      types: 'string -> i64',
      effects: ['audio', 'read'],
      doc: 'As `MC_97.AU_PLAY`, and moves the position past the sound.',
    },
    { usage: 'MC_103.AU_CLOSE()', types: '-> i64', doc: 'Ends the track, as the end of the run does.' },
  ],
);
