// A child process that runs foreign code, so that a crash or an endless loop there can be ended without harm.
import { type ChildProcess, spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { Fault, type FaultCode } from '../../../vm/fault.js';
import type { ServiceContext } from '../../embed/services.js';

export type HelperReply = { readonly result: unknown } | { readonly code: FaultCode; readonly message: string };

/** Kills a child, and waits until it is gone. */
export function stop(child: ChildProcess): Promise<unknown> | undefined {
  if (child.pid === undefined || child.exitCode !== null || child.signalCode !== null) return undefined;
  child.kill('SIGKILL');
  return new Promise((resolve) => child.once('exit', resolve));
}

export class Helper {
  /** Releasing it ends the process. */
  readonly handle: number;
  ending: string | undefined = undefined;
  private readonly child: ChildProcess;
  /** The child answers in order. */
  private readonly waiters: ((reply: HelperReply) => void)[] = [];

  /** `script` is a module beside this one, which calls `serve`. `what` names the foreign code in messages. */
  constructor(context: ServiceContext, script: string, what: string, flags: readonly string[] = []) {
    const path = fileURLToPath(new URL(script, import.meta.url));
    this.child = spawn(process.execPath, [...flags, path, String(process.pid)], {
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      serialization: 'advanced',
    });
    const end = (how: string): void => {
      const message = (this.ending ??= `${what} ${how}`);
      for (const waiter of this.waiters.splice(0)) waiter({ code: 'F_IO', message });
    };
    this.child
      .on('message', (reply: HelperReply) => this.waiters.shift()?.(reply))
      .on('error', (error) => end(`cannot be run: ${error.message}`))
      .on('close', (status, signal) =>
        end(signal ? `crashed with ${signal}` : `ended its process with status ${status}`),
      );
    this.handle = context.hold(this, () => stop(this.child));
  }

  async ask(request: object): Promise<unknown> {
    if (this.ending !== undefined) throw new Fault('F_IO', `${this.ending} earlier`);
    const reply = await new Promise<HelperReply>((resolve) => {
      this.waiters.push(resolve);
      // If it cannot be sent, the child is gone, and `close` says why.
      this.child.send(request, () => {});
    });
    if ('code' in reply) throw new Fault(reply.code, reply.message);
    return reply.result;
  }
}
