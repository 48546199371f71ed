// The process that verifies a posted program. It gives the verifier no reader, so only the library can be imported.
import { serve } from '../../../host/pool/serve.js';
import { verify } from '../../../verify/node/verify.js';
import { detailsOf } from '../../../verify/render.js';
import type { FunctionReport } from '../../../verify/report.js';
import type { Finding, Proofs } from '../protocol.js';
import { ENTRY } from '../sketch.js';

function findingsOf({ name: owner, line, error, obligations, assumes }: FunctionReport): Finding[] {
  if (error !== null) return [{ status: 'error', owner, line, text: error, details: [] }];
  return [
    ...obligations.map((each) => ({
      status: each.status,
      owner,
      line: each.line,
      text: each.text,
      details: detailsOf(each),
    })),
    ...(assumes ? [{ status: 'assumed' as const, owner, line, text: assumes, details: [] }] : []),
  ];
}

serve(async (source: string, signal): Promise<Proofs> => {
  const { status, counts, diagnostics, functions } = await verify({ path: ENTRY, content: source }, { signal });
  const error = diagnostics.find(({ severity }) => severity === 'error');
  if (error) return { problem: `The program does not compile. ${error.file}:${error.line}: ${error.message}` };
  return { status, counts, findings: functions.flatMap(findingsOf) };
});
