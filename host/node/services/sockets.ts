// The services of MC_80 to MC_84, and of MC_87.
import { createSocket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import { Fault } from '../../../vm/fault.js';
import type { Int } from '../../../vm/values/value.js';
import { inRange, type ServiceContext, type ServiceProvider } from '../../embed/services.js';
import { netGate } from '../permissions.js';
import { attempting, closing, limiter } from './support.js';

const MAX_OPENING = 64;

/** It reads only when asked, so a peer that never stops sending fills no memory. */
class Connection {
  private readonly decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  private readonly waiters: (() => void)[] = [];
  /** Read, and not yet given to the program. */
  private text = '';
  private failure: Error | undefined = undefined;

  constructor(
    private socket: Socket,
    readonly host: string,
  ) {
    this.listen();
  }

  send(text: string): Promise<number> {
    return new Promise((resolve, reject) => {
      this.socket.write(text, (error) => (error ? reject(this.failure ?? error) : resolve(Buffer.byteLength(text))));
    });
  }

  async receive(count: number): Promise<string> {
    while (this.text === '') {
      const bytes = this.socket.read() as Buffer | null;
      if (bytes !== null) this.text = this.decoder.decode(bytes, { stream: true });
      else if (this.failure !== undefined) throw this.failure;
      else if (this.socket.readableEnded) return this.decoder.decode();
      else if (this.socket.destroyed) throw new Error('the connection is closed');
      else await new Promise<void>((resolve) => this.waiters.push(resolve));
    }
    const given = [...this.text.slice(0, count * 2)].slice(0, count).join('');
    this.text = this.text.slice(given.length);
    return given;
  }

  async secure(): Promise<number> {
    const { socket, host } = this;
    // It would later pass for text that came over TLS.
    if (this.text !== '' || socket.readableLength > 0) throw new Error('text that came before it is still unread');
    if (socket.destroyed) throw new Error('the connection is closed');
    this.socket = connectTls({ socket, host, servername: isIP(host) ? undefined : host, rejectUnauthorized: true });
    this.listen();
    await this.reach('secureConnect');
    return 0;
  }

  reach(event: string): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.socket
        .once(event, resolve)
        .once('close', () => reject(this.failure ?? new Error('the connection is closed')));
    });
  }

  close(): void {
    this.socket.destroy();
  }

  private listen(): void {
    this.socket.on('error', (error) => (this.failure ??= error));
    for (const event of ['readable', 'end', 'close'])
      this.socket.on(event, () => this.waiters.splice(0).forEach((wake) => wake()));
  }
}

function using<T>(
  context: ServiceContext,
  handle: number,
  verb: string,
  work: (held: Connection) => Promise<T>,
): Promise<T> {
  const held = context.held(handle);
  if (!(held instanceof Connection)) throw new Fault('F_IO', 'the descriptor is not an open connection');
  return attempting(`${verb} ${held.host}`, () => work(held));
}

async function firstAddress(host: string): Promise<string> {
  return (await lookup(host, { verbatim: false })).address;
}

export const services: ServiceProvider = (permissions, { spell }) => {
  const admit = netGate(permissions, spell);
  const opening = limiter(MAX_OPENING);

  async function open(context: ServiceContext, host: string, port: number): Promise<number> {
    const connection = new Connection(connect({ host, port, noDelay: true, allowHalfOpen: true }), host);
    const handle = context.hold(connection, () => connection.close());
    try {
      await connection.reach('connect');
      return handle;
    } catch (error) {
      context.release(handle);
      throw error;
    }
  }

  async function sendDatagram(context: ServiceContext, host: string, port: number, text: string): Promise<number> {
    const address = await firstAddress(host);
    context.signal.throwIfAborted();
    const socket = createSocket(isIP(address) === 6 ? 'udp6' : 'udp4');
    const send = (): Promise<number> =>
      new Promise((resolve, reject) => {
        socket
          .on('error', reject)
          .send(text, port, address, (error, bytes) => (error ? reject(error) : resolve(bytes)));
      });
    return closing(context, () => once(socket.close(), 'close'), send);
  }

  return {
    'MC_80.TCP_CONN'(context, name: string, port: Int) {
      const host = admit(name, port);
      return attempting(`connect to ${name}:${port}`, () => opening(context, () => open(context, host, Number(port))));
    },
    'MC_81.TCP_SEND': (context, handle: number, text: string) =>
      using(context, handle, 'send to', (held) => held.send(text)),
    'MC_82.TCP_RECV'(context, handle: number, count: Int) {
      const most = inRange(Math.min(Number(count), 2 ** 31), 1, 2 ** 31, 'the count');
      return using(context, handle, 'receive from', (held) => held.receive(most));
    },
    'MC_83.UDP_SEND'(context, name: string, port: Int, text: string) {
      const host = admit(name, port);
      return attempting(`send to ${name}:${port}`, () =>
        opening(context, () => sendDatagram(context, host, Number(port), text)),
      );
    },
    'MC_84.DNS'(context, name: string) {
      const host = admit(name);
      return attempting(`look up ${name}`, () => opening(context, () => firstAddress(host)));
    },
    'MC_87.TLS': (context, handle: number) => using(context, handle, 'start TLS with', (held) => held.secure()),
  };
};
