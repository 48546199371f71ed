// A policy as a Cloudflare Worker, which answers as `brikc guard --http` does. To run it on this machine:
//
//   esbuild worker.js --bundle --format=esm --conditions=workerd --loader:.pcd=text --outfile=bundle.js
//   workerd serve config.capnp
//
// Each copy of a Worker has its own memory and may be dropped at any time, so a policy here cannot rely on `history`.
// It answers anyone who can reach it.
import { compile, createGuard } from 'brikc';
import source from '../payment_policy.pcd';

const { ok, program, diagnostics } = compile(source, { path: 'payment_policy.pcd' });
if (!ok) throw new Error(diagnostics.map(({ line, message }) => `line ${line}: ${message}`).join('\n'));

// A Worker's clock stands still while it computes, so only steps can end a runaway policy.
const guard = createGuard(program, { limits: { steps: 1_000_000 } });
const decoder = new TextDecoder('utf-8', { fatal: true });

function refusal(status, reason) {
  return Response.json({ decision: 'block', reason }, { status });
}

export default {
  async fetch(request) {
    if (request.method !== 'POST' || new URL(request.url).pathname !== '/decide')
      return refusal(404, 'POST an action to /decide');
    let action;
    try {
      action = decoder.decode(await request.arrayBuffer());
    } catch {
      return refusal(400, 'the input is not UTF-8 text');
    }
    const { decision, reason } = guard.decide(action);
    return Response.json({ decision, reason });
  },
};
