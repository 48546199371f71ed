// A sketch in the fragment of a URL, which browsers send to no server: `v1.`, then its JSON in gzip and base64url.
// The checksum of gzip is what tells a damaged link from another program.
import { joinBytes } from '../../vm/io/encoding.js';
import { MAX_SKETCH_BYTES, type Sketch, sketchOf } from './sketch.js';

const VERSION = '1';

const DAMAGED = 'This link is damaged: it was probably cut short or changed when it was copied. Ask for it again.';
const TOO_LARGE = `A link holds at most ${MAX_SKETCH_BYTES / 2 ** 20} MiB of program and inputs, and this is more.`;

/** Undefined as soon as there are too many, since a short link can unpack to a great deal. */
async function bytesOf(stream: ReadableStream<Uint8Array>): Promise<Uint8Array | undefined> {
  const [reader, pieces] = [stream.getReader(), [] as Uint8Array[]];
  for (let length = 0; length <= MAX_SKETCH_BYTES;) {
    const { done, value } = await reader.read();
    if (done) return joinBytes(pieces);
    pieces.push(value);
    length += value.length;
  }
  await reader.cancel();
  return undefined;
}

/** Without the `#`. */
export async function writeLink(sketch: Sketch): Promise<{ fragment: string } | { problem: string }> {
  const json = new Blob([JSON.stringify(sketch)]);
  const packed =
    json.size <= MAX_SKETCH_BYTES && (await bytesOf(json.stream().pipeThrough(new CompressionStream('gzip'))));
  if (!packed) return { problem: TOO_LARGE };
  const base64 = btoa(Array.from(packed, (byte) => String.fromCharCode(byte)).join(''));
  return { fragment: `v${VERSION}.${base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}` };
}

export async function readLink(fragment: string): Promise<{ sketch: Sketch } | { problem: string }> {
  const [, version, payload] = /^v(\d{1,4})\.(.*)$/.exec(fragment) ?? [];
  if (version === undefined) return { problem: DAMAGED };
  if (version !== VERSION) {
    return {
      problem: `This link has version ${version}, and this playground reads ${VERSION}. Open it in a newer one.`,
    };
  }
  try {
    const packed = Uint8Array.from(atob(payload.replaceAll('-', '+').replaceAll('_', '/')), (each) =>
      each.charCodeAt(0),
    );
    const json = await bytesOf(new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip')));
    if (json === undefined) return { problem: TOO_LARGE };
    const sketch = sketchOf(JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(json)));
    return sketch ? { sketch } : { problem: DAMAGED };
  } catch {
    return { problem: DAMAGED };
  }
}
