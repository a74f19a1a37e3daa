import type { WebSocket } from 'ws';
import type { Caller } from '../runtime/caller.js';
import type { Platform } from '../runtime/platform.js';
import { isObject } from '../schema/shape.js';

const UNAUTHORIZED = 4001;
const TOKEN_DEADLINE_MS = 5000;
/** A client this far behind is disconnected, or its backlog would grow without bound. */
const MAX_BACKLOG_BYTES = 1024 * 1024;

/** The authenticated sockets. */
export class Subscribers {
  readonly #callers = new Map<WebSocket, Caller | undefined>();

  constructor(
    private readonly platform: Platform,
    private readonly needsToken: boolean,
  ) {}

  get isEmpty(): boolean {
    return this.#callers.size === 0;
  }

  /** Waits for the socket's token. Later messages are ignored. */
  accept(socket: WebSocket): void {
    socket.on('close', () => this.#callers.delete(socket));
    if (!this.needsToken) return this.#subscribe(socket, undefined);

    const expire = (): void => socket.close(UNAUTHORIZED, 'auth/missing_token');
    const deadline = setTimeout(expire, TOKEN_DEADLINE_MS);
    socket.on('close', () => clearTimeout(deadline));
    socket.once('message', (message: Buffer) => {
      void this.#identify(message).then((outcome) => {
        clearTimeout(deadline);
        if (typeof outcome === 'string') socket.close(UNAUTHORIZED, outcome);
        else this.#subscribe(socket, outcome);
      });
    });
  }

  send(message: string, mayRead: (caller?: Caller) => boolean): void {
    for (const [socket, caller] of this.#callers) {
      if (this.#closeIfExpired(socket, caller) || !mayRead(caller)) continue;
      if (socket.bufferedAmount > MAX_BACKLOG_BYTES) socket.terminate();
      else socket.send(message);
    }
  }

  closeExpired(): void {
    for (const [socket, caller] of this.#callers) this.#closeIfExpired(socket, caller);
  }

  async #identify(message: Buffer): Promise<Caller | string> {
    try {
      const parsed: unknown = JSON.parse(message.toString());
      if (!isObject(parsed) || typeof parsed.token !== 'string') return 'auth/missing_token';
      return await this.platform.verifyToken(parsed.token);
    } catch {
      return 'auth/invalid_token';
    }
  }

  #subscribe(socket: WebSocket, caller: Caller | undefined): void {
    if (socket.readyState !== socket.OPEN) return;
    this.#callers.set(socket, caller);
    // Messages are reserved for events, so a ping confirms the subscription.
    socket.ping();
  }

  #closeIfExpired(socket: WebSocket, caller: Caller | undefined): boolean {
    const expiry = caller?.claims.exp;
    if (typeof expiry !== 'number' || expiry * 1000 > Date.now()) return false;
    this.#callers.delete(socket);
    socket.close(UNAUTHORIZED, 'auth/expired_token');
    return true;
  }
}
