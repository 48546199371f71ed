import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { terminalImage } from '../../../dist/host/devices/terminal-image.js';
import { writeWav } from '../../../dist/host/devices/wav.js';
import { ROOT } from '../../support/cases.js';
import { brikc, scratch } from '../../support/cli.js';
import { faulted, programOf, valued } from '../embed/support.js';
import { evaluate, sourceOf } from './support.js';

/** The frame's rows, with the last hexadecimal digit of each colour. */
function drawn(width, height, statements) {
  const rows = [];
  const onFrame = ({ data }) => {
    const digits = [...data.filter((_, at) => at % 4 === 2)].map((blue) => (blue % 16).toString(16)).join('');
    rows.push(...digits.replaceAll('0', '.').match(new RegExp(`.{${width}}`, 'g')));
  };
  const program = programOf(sourceOf(`MC_88.FB_INIT(${width}, ${height}); ${statements}`, 'MC_93.FB_FLIP()'));
  expect(program.run({}, { onFrame })).toEqual(valued('0'));
  return rows;
}

const FAR = '4000000000000000000';

test.each([
  ['MC_89.FB_PIXEL(1, 0, 5); MC_89.FB_PIXEL(4, 0, 5); MC_89.FB_PIXEL(-1, 2, 5);', ['.5..', '....', '....']],
  ['MC_90.FB_LINE(3, 1, 0, 0, 1); MC_90.FB_LINE(0, 2, 0, 2, 2);', ['11..', '..11', '2...']],
  [`MC_90.FB_LINE(-${FAR}, -${FAR}, ${FAR}, ${FAR}, 1); MC_90.FB_LINE(3, 9, 3, 1, 2);`, ['1...', '.1.2', '..12']],
  [`MC_91.FB_RECT(-1, 1, 3, ${FAR}, 7); MC_91.FB_RECT(9, 0, 1, 1, 1);`, ['....', '77..', '77..']],
  ['MC_92.FB_BLIT([[1, 2, 3], [4]], 2, 1);', ['....', '..12', '..4.']],
  ['MC_94.FB_TEXT(-1, 0, "T");', ['ffff', '.f..', '.f..']],
])('%s is clipped', (statements, rows) => {
  expect(drawn(4, 3, statements)).toEqual(rows);
});

test.each([
  ['', 'MC_93.FB_FLIP()', 'F_IO', 'no frame'],
  ['MC_88.FB_INIT(1, 1); MC_95.FB_CLOSE();', 'MC_89.FB_PIXEL(0, 0, 0)', 'F_IO', 'no frame'],
  ['', 'MC_88.FB_INIT(0, 1)', 'F_IO', 'width'],
  ['', 'MC_88.FB_INIT(8192, 8192)', 'F_LIMIT', 'memory'],
  ['MC_88.FB_INIT(1, 1);', 'MC_89.FB_PIXEL(0, 0, -1)', 'F_IO', 'colour'],
  ['MC_88.FB_INIT(1, 1);', 'MC_92.FB_BLIT([1], 0, 0)', 'F_IO', 'arrays of colours'],
  ['MC_88.FB_INIT(1, 1);', 'MC_90.FB_LINE(0, 0, 0, 0, MC_126.JSON_PARSE("[]"))', 'F_TYPE', 'MC_90.FB_LINE needs'],
  ['MC_96.AU_INIT(8000, 1); MC_103.AU_CLOSE();', 'MC_98.AU_STOP()', 'F_IO', 'no track'],
  ['MC_96.AU_INIT(8000, 2);', 'MC_99.AU_MIX([1])', 'F_IO', 'even number'],
  ['MC_96.AU_INIT(8000, 1);', 'MC_99.AU_MIX([0, 1.5])', 'F_IO', 'sample 1'],
  ['MC_96.AU_INIT(48000, 2); MC_101.AU_SEEK(2000000);', 'MC_99.AU_MIX([1, 1])', 'F_LIMIT', 'memory'],
  ['MC_96.AU_INIT(8000, 1);', 'MC_97.AU_PLAY("a.wav")', 'F_DENIED', '"read"'],
])('%s %s is %s', async (statements, last, code, reason) => {
  expect(await evaluate(last, {}, statements)).toEqual(faulted(code, reason));
});

test('the terminal gets two pixels in a character, averaged if the frame is too wide', () => {
  const data = Uint8ClampedArray.from([10, 0, 0, 255, 30, 0, 0, 255, 0, 0, 8, 255, 0, 0, 8, 255]);
  expect(terminalImage({ width: 1, height: 2, data }, 80)).toBe('\x1b[38;2;10;0;0;48;2;30;0;0m▀\x1b[0m\n');
  expect(terminalImage({ width: 2, height: 2, data }, 1)).toBe('\x1b[38;2;10;0;4m▀\x1b[0m\n');
});

test('the chart is saved as a PNG', () => {
  const cwd = scratch();
  const args = ['--screen', 'a.png', '--input', 'title=t', '--input', 'bars={"a": 1}'];
  expect(brikc(['run', join(ROOT, 'examples/chart.pcd'), ...args], { cwd })).toMatchObject({ status: 0, stderr: '' });
  const png = readFileSync(join(cwd, 'a.png'));
  expect([png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual([88, 196]);
  const rows = inflateSync(png.subarray(41, 41 + png.readUInt32BE(33)));
  const colourAt = (x, y) => rows.readUInt32BE(y * (88 * 4 + 1) + 1 + x * 4);
  expect([colourAt(0, 0), colourAt(44, 100)]).toEqual([0x1b2230ff, 0x4c9affff]);
});

test('a track mixes, converts, clips and cuts, and its run replays', () => {
  const statements = `MC_96.AU_INIT(1000, 1); MC_102.AU_STREAM("in.wav"); MC_99.AU_MIX([1.0, 1, 5, 9]); MC_99.AU_MIX([9]);
    MC_100.AU_VOL(50); MC_101.AU_SEEK(6); MC_97.AU_PLAY("in.wav"); MC_101.AU_SEEK(7); MC_98.AU_STOP();`;
  const wav = writeWav({ rate: 500, channels: 2, frames: 2, sample: (frame, channel) => 100 * frame + 200 * channel });
  const last = '[try { MC_97.AU_PLAY("cut.wav"); "" } catch (e) { e }]';
  const cwd = scratch({ 'a.pcd': sourceOf(statements, last), 'in.wav': wav, 'cut.wav': wav.slice(0, -1) });
  const live = brikc(['run', 'a.pcd', '--audio', 'out.wav', '--record', 'r.jsonl'], { cwd });
  expect(live).toEqual({ status: 0, stdout: expect.stringContaining('cut short'), stderr: '' });
  const out = readFileSync(join(cwd, 'out.wav'));
  expect([out.toString('latin1', 8, 16), out.readUInt32LE(24), out.readUInt32LE(40)]).toEqual(['WAVEfmt ', 1000, 14]);
  expect(Array.from({ length: 7 }, (_, at) => out.readInt16LE(44 + 2 * at))).toEqual([
    100, 150, 200, 200, 32767, 1, 55,
  ]);
  expect(brikc(['run', 'a.pcd', '--replay', 'r.jsonl'], { cwd })).toEqual(live);
});
