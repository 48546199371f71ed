// A worker that misbehaves on request.
import { serve } from '../../../dist/host/pool/serve.js';

const JOBS = {
  pid: () => process.pid,
  env: () => Object.keys(process.env),
  wait: (signal) => new Promise((resolve) => signal.addEventListener('abort', resolve)),
  exit: () => process.exit(7),
  throw() {
    throw new Error('no good');
  },
  spin() {
    for (;;);
  },
  hoard() {
    for (const all = []; ;) all.push(new Array(10_000).fill(all.length));
  },
};

serve((job, signal) => JOBS[job](signal));
