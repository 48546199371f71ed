// The service of MC_125.
import { spawn } from 'node:child_process';
import { Fault } from '../../../vm/fault.js';
import { MAX_STRING_LENGTH } from '../../../vm/limits.js';
import { denial } from '../../embed/denied.js';
import type { ServiceContext, ServiceProvider } from '../../embed/services.js';
import { stop } from './helper.js';
import { attempting, closing, limiter } from './support.js';

const MAX_CHILDREN = 8;

/** Answers with `=` and JSON, or `!` and an error. What the expression itself prints is dropped. */
const SCRIPT = `
import json, os, sys
answer = os.fdopen(os.dup(1), "w", encoding="utf-8", errors="replace")
os.dup2(2, 1)
try:
    text = "=" + json.dumps(eval(sys.stdin.buffer.read().decode().strip(), {}), allow_nan=False)
except BaseException as error:
    text = "!" + type(error).__name__ + ": " + str(error)
answer.write(text)
answer.close()
`;

function evaluate(context: ServiceContext, expression: string): Promise<object> {
  // With -I, a json.py in the working folder is not imported.
  const child = spawn('python3', ['-I', '-c', SCRIPT], { stdio: ['pipe', 'pipe', 'ignore'] });
  const most = Math.min(context.maxBytes, MAX_STRING_LENGTH);
  const answered = new Promise<object>((resolve, reject) => {
    let text = '';
    child.stdin.on('error', () => {}).end(expression);
    child.stdout.setEncoding('utf8').on('data', (piece: string) => {
      if ((text += piece).length > most) reject(new Fault('F_LIMIT', `Python's answer is longer than ${most} bytes`));
    });
    child.on('error', reject).on('close', (status, signal) => {
      if (status === 0 && text.startsWith('=')) return resolve({ $json: text.slice(1) });
      const reason = text.startsWith('!') ? text.slice(1) : `it ended with ${signal ?? `status ${status}`}`;
      reject(new Fault('F_IO', `Python failed: ${reason}`));
    });
  });
  return closing(
    context,
    () => (child.stdout.destroy(), stop(child)),
    () => answered,
  );
}

export const services: ServiceProvider = (permissions, { spell }) => {
  const running = limiter(MAX_CHILDREN);
  return {
    'MC_125.PY_EVAL'(context, expression: string) {
      if (permissions.process !== true) throw denial(spell, 'running Python', ['process']);
      return attempting('run python3', () => running(context, () => evaluate(context, expression)));
    },
  };
};
