// The certificate of one file, PCD or BIR. docs/check.md gives the formula of every figure.
import { isBir, readBir } from '../bir-file.js';
import type { Checked } from '../check/check.js';
import { analyze } from '../compile.js';
import { type Diagnostic, type DiagnosticJson, diagnosticJson } from '../diagnostics/diagnostic.js';
import { emitProgram } from '../emit/emit.js';
import { withinBirLimit } from '../emit/limit.js';
import type { CompileOptions, SourceInput } from '../options.js';
import { type Behaviour, behaviourOf } from './behaviour.js';

export interface GuardJson {
  message: string;
  file: string;
  line: number;
  column: number;
}

/** The part that needs the source. */
interface Closure {
  delta: number;
  phi_c: number;
  type_guards: number;
  guards: GuardJson[];
}

/** A figure that could not be computed is null: all after a syntax or name error, and those of `Closure` for BIR. */
type OrUnknown<T> = T | { [Field in keyof T]: null };

export type Certificate = {
  version: 1;
  file: string;
  /** Null in a file of functions only. */
  circuit: string | null;
  certified: boolean;
  diagnostics: DiagnosticJson[];
} & OrUnknown<Closure> &
  OrUnknown<Behaviour & { bir_sha256: string }>;

export interface Certification {
  certificate: Certificate;
  /** The same as the certificate's, in the form that can be rendered. */
  diagnostics: Diagnostic[];
}

export interface CertifyOptions extends Pick<CompileOptions, 'read' | 'allowOpen' | 'extraInputs'> {
  /** The hexadecimal SHA-256 of a text's UTF-8. The compiler has no crypto of its own. */
  sha256(text: string): string;
}

const NO_CLOSURE = { delta: null, phi_c: null, type_guards: null, guards: null };

const NO_BEHAVIOUR = {
  terminates: null,
  unbounded: null,
  recursion: null,
  deterministic: null,
  effects: null,
  externs: null,
  monomers: null,
  core_share: null,
  cyclomatic_complexity: null,
  loop_depth: null,
  bir_sha256: null,
};

function closureOf({ closure, inference }: Checked): Closure {
  const { inputs, unusedInputs, exits, openExits } = closure;
  const delta = inputs === 0 ? 0 : unusedInputs / inputs;
  const guards = inference
    .guards()
    .map(({ message, source, span }) => ({ message, file: source.path, ...source.positionAt(span.start) }));
  const phi = (1 - delta) * (exits === 0 ? 1 : (exits - openExits) / exits);
  return { delta, phi_c: phi, type_guards: guards.length, guards };
}

/** The BIR of a program with closure or type errors is the one that `--allow-open` runs. */
function fromSource(file: SourceInput, options: CertifyOptions): [Diagnostic[], Closure | null, SourceInput | null] {
  const { program, diagnostics, checked } = analyze(file, options);
  if (checked === null) return [diagnostics, null, null];
  const content = withinBirLimit(program, () => emitProgram(program));
  if (typeof content !== 'string') return [[content, ...diagnostics], null, null];
  return [diagnostics, closureOf(checked), { path: `${file.path} (as BIR)`, content }];
}

export function certify(file: SourceInput, options: CertifyOptions): Certification {
  const [found, closure, birFile] = isBir(file) ? [[], null, file] : fromSource(file, options);
  const read = birFile && readBir(birFile);
  const diagnostics = read && 'error' in read ? [...found, read.error] : found;
  const loaded = read && 'program' in read ? read : null;
  const behaviour = loaded && { ...behaviourOf(loaded.program), bir_sha256: options.sha256(loaded.bir) };
  // An error that `allowOpen` has made a warning still stands in the way.
  const isClosed = closure?.phi_c === 1 && !diagnostics.some(({ code }) => code.startsWith('E_'));
  const certificate: Certificate = {
    version: 1,
    file: file.path,
    circuit: loaded?.program.circuit?.fn.name ?? null,
    certified:
      isClosed && behaviour !== null && behaviour.terminates && behaviour.deterministic && behaviour.core_share === 1,
    diagnostics: diagnostics.map(diagnosticJson),
    ...(closure ?? NO_CLOSURE),
    ...(behaviour ?? NO_BEHAVIOUR),
  };
  return { certificate, diagnostics };
}

/** What `brikc check` exits 0 for. */
export function passes({ diagnostics, certified, type_guards }: Certificate, isStrict: boolean): boolean {
  return isStrict ? certified && type_guards === 0 : diagnostics.every(({ severity }) => severity !== 'error');
}
