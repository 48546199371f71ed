// The bootstrap, with the compiler's sources and the library as files in memory.
import { STDLIB } from '#stdlib';
import { bootstrap, type Generation } from '../../../bootstrap/bootstrap.js';
import { describeFailure, describeFixpoint } from '../../../bootstrap/report.js';
import { PLATFORM } from '../../../host/embed/portable.js';
import { Sandbox } from '../../../host/embed/sandbox.js';
import { encodeUtf8 } from '../../../vm/io/encoding.js';
import { memoryFiles } from '../../testing/memory-files.js';
import type { SelfHost } from '../protocol.js';

export type Built = Omit<Generation, 'bir'>;

export function rebuild({ files, recorded }: SelfHost, report: (built: Built) => void): { ok: boolean; text: string } {
  const disk = memoryFiles();
  for (const [path, text] of [...STDLIB, ...Object.entries(files)]) disk.writeFile(`/${path}`, encodeUtf8(text));
  const world = {
    ...new Sandbox(PLATFORM).world,
    ...disk,
    env: (name: string) => (name === 'BRIKC_STDLIB' ? '/stdlib' : ''),
  };
  const { verdict } = bootstrap({
    entry: '/selfhost/brikc.pcd',
    host: { world, algorithms: PLATFORM.algorithms, gauges: PLATFORM.gauges, interactive: false },
    onBuilt: ({ number, bytes, milliseconds, sha256 }) => report({ number, bytes, milliseconds, sha256 }),
  });
  if (verdict.kind !== 'fixpoint') return { ok: false, text: describeFailure(verdict) };
  return { ok: verdict.sha256 === recorded, text: describeFixpoint(verdict.sha256, recorded) };
}
