// The process in which tools do their work. It answers with JSON text of a bounded size.
import type { Limits } from '../../vm/limits.js';
import { serve } from '../../host/pool/serve.js';
import type { Catalog } from '../toolbox/catalog.js';
import { MAX_DIAGNOSTICS, MAX_RESULT_BYTES } from './limits.js';
import type { Output, ToolName } from './tools.js';
import { WORK } from './work.js';

export interface Job {
  tool: ToolName;
  /** It has passed the tool's schema. */
  input: unknown;
  limits: Limits;
  catalog: Catalog | undefined;
}

/** Errors go before warnings, so that none is crowded out. */
function withFewDiagnostics(result: Output<ToolName>): Output<ToolName> {
  if (!('diagnostics' in result) || result.diagnostics.length <= MAX_DIAGNOSTICS) return result;
  const all = result.diagnostics.toSorted((a, b) => Number(a.severity !== 'error') - Number(b.severity !== 'error'));
  return { ...result, diagnostics: all.slice(0, MAX_DIAGNOSTICS), diagnostics_omitted: all.length - MAX_DIAGNOSTICS };
}

serve(async ({ tool, input, limits, catalog }: Job, signal, ask) => {
  const json = JSON.stringify(withFewDiagnostics(await WORK[tool](input as never, { limits, signal, catalog, ask })));
  const bytes = Buffer.byteLength(json);
  if (bytes <= MAX_RESULT_BYTES) return json;
  throw new Error(
    `the result has ${bytes} bytes, and at most ${MAX_RESULT_BYTES} can be sent; send a smaller program, or use the brikc command`,
  );
});
