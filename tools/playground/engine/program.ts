// Compiles the text of the editor, for the views that show or run it.
import { certify } from '../../../compiler/certificate/certificate.js';
import { obstacles, rowsOf } from '../../../compiler/certificate/report.js';
import { compile } from '../../../compiler/compile.js';
import { type DiagnosticJson, diagnosticJson } from '../../../compiler/diagnostics/diagnostic.js';
import type { CompileOptions, SourceInput } from '../../../compiler/options.js';
import { PLATFORM } from '../../../host/embed/portable.js';
import { UsageError } from '../../../host/errors.js';
import { loadBir } from '../../../vm/bir/load.js';
import type { Circuit } from '../../../vm/bir/program.js';
import { encodeUtf8, toHex } from '../../../vm/io/encoding.js';
import { ENTRY } from '../sketch.js';

export const IMPORTS: CompileOptions = {
  read: () => ({ problem: 'a program in the playground is one file, and imports only the library' }),
};

export function fileOf(text: string): SourceInput {
  return { path: ENTRY, content: text };
}

function rejectIfWrong(diagnostics: DiagnosticJson[]): void {
  const error = diagnostics.find(({ severity }) => severity === 'error');
  if (error) throw new UsageError(`The program does not compile. ${error.file}:${error.line}: ${error.message}`);
}

/** One program is usually run again and again, with other inputs or actions. */
let latest: { text: string; bir: string } | undefined;

export function birOf(text: string): string {
  if (latest?.text === text) return latest.bir;
  const { bir, diagnostics } = compile(fileOf(text), IMPORTS);
  rejectIfWrong(diagnostics.map(diagnosticJson));
  latest = { text, bir: bir as string };
  return latest.bir;
}

export function circuitIn(bir: string): Circuit {
  const { circuit } = loadBir(bir);
  if (circuit === undefined) throw new UsageError('The program has no circuit to run. Add one: PC main { OUTPUT 1; }');
  return circuit;
}

export function certificateOf(text: string): { certified: boolean; obstacles: string[]; rows: [string, string][] } {
  const sha256 = (bir: string): string => toHex(PLATFORM.algorithms.sha256(encodeUtf8(bir)));
  const { certificate } = certify(fileOf(text), { ...IMPORTS, sha256 });
  rejectIfWrong(certificate.diagnostics);
  return { certified: certificate.certified, obstacles: obstacles(certificate), rows: rowsOf(certificate, true) };
}
