// The result of a run as JSON, for `brikc_run` and `brikc run --json`.
import type { Data, RunResult } from '../../host/embed/api.js';
import { toJs } from '../../host/embed/to-js.js';
import { Fault, faultPlace } from '../../vm/fault.js';
import { show } from '../../vm/values/show.js';
import { scan } from '../../vm/values/text.js';
import type { Value } from '../../vm/values/value.js';
import { shorten } from '../testing/difference.js';
import type { Catalog } from '../toolbox/catalog.js';
import { callersIn } from '../toolbox/script.js';
import type { Output } from './tools.js';

/** Without its diagnostics. */
export const REJECTED = { kind: 'rejected', ok: false, stdout: '', stderr: '', steps: 0, truncated: false } as const;

const FRAMES_AT_EACH_END = 10;

type Shown = { output: string; value?: Data };

/** What JSON cannot hold exactly becomes a string, and a map with an i64 key becomes its pairs. */
function toJson(data: Data): Data {
  if (typeof data === 'bigint' || (typeof data === 'number' && !Number.isFinite(data))) return String(data);
  if (typeof data !== 'object' || data === null) return data;
  if (Array.isArray(data) || data instanceof Map) return [...data].map(toJson);
  return Object.fromEntries(Object.entries(data).map(([key, value]) => [key, toJson(value)]));
}

/** Called within the run, its limits apply. */
export function present(value: Value, maxText: number): Shown {
  const output = scan(show(value));
  try {
    return output.length > maxText ? { output } : { output, value: toJson(toJs(value)) };
  } catch (thrown) {
    if (thrown instanceof Fault) return { output };
    throw thrown;
  }
}

/** The value of `result` is what `present` gave. */
export function report(result: RunResult, maxText: number, catalog?: Catalog): Output<'run'> {
  let truncated = false;
  const cut = (text: string): string => {
    truncated ||= text.length > maxText;
    return shorten(text, maxText);
  };
  const ending = (): Pick<Output<'run'>, 'ok' | 'output' | 'value' | 'status' | 'fault'> => {
    if (result.kind === 'exit') return { ok: result.status === 0, status: result.status };
    if (result.kind === 'value') {
      const shown = result.value as Shown;
      return { ok: true, ...shown, output: cut(shown.output) };
    }
    const { fault } = result;
    const callers = callersIn(fault.stack, catalog);
    const { file, line } = faultPlace({ stack: callers }) ?? fault;
    const stack = callers.filter((_, at, all) => Math.min(at, all.length - 1 - at) < FRAMES_AT_EACH_END);
    return { ok: false, fault: { ...fault, message: cut(fault.message), file, line, stack } };
  };
  const { kind, steps, stdout, stderr } = result;
  return { kind, ...ending(), stdout: cut(stdout), stderr: cut(stderr), steps, truncated, diagnostics: [] };
}
