// Gen1 to Gen4, each shown as it is built.
import type { Built } from '../../engine/rebuild.js';
import type { SelfHost } from '../../protocol.js';
import { card, element, fetchJson } from '../dom.js';
import { Engine } from '../engine.js';
import { type Turn, working } from '../task.js';

/** Enough for a slow phone. */
const MILLISECONDS = 600_000;

const engine = new Engine();

function rowOf({ number, bytes, milliseconds, sha256 }: Built): HTMLElement {
  const figures = `${bytes.toLocaleString('en-US')} bytes, ${(milliseconds / 1000).toFixed(1)} s`;
  const labels = [`built by Gen${number - 1}`, figures].map((text) => element('span', 'faint', text));
  return element(
    'div',
    'sheet',
    element('div', 'row', element('strong', '', `Gen${number}`), ...labels),
    element('code', 'hash', sha256),
  );
}

export async function showBootstrap({ result, signal }: Turn): Promise<void> {
  const status = result.appendChild(working('Building…'));
  const sources = await fetchJson<SelfHost>('selfhost.json', signal);
  const onBuilt = (built: Built): void => status.before(rowOf(built));
  const { ok, text } = await engine.call('rebuild', [sources, onBuilt], { signal, milliseconds: MILLISECONDS });
  status.remove();
  result.prepend(card(ok ? 'good' : 'error', ok ? 'The compiler reproduces itself' : 'Not as recorded', text.trim()));
}
