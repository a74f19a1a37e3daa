import type { IncomingMessage, Server } from 'node:http';
import type { Express } from 'express';
import { WebSocketServer, type WebSocket } from 'ws';
import type { ServerErrors } from '../runtime/platform.js';
import type { Subscribers } from './subscribers.js';

const GOING_AWAY = 1001;
/** Clients send nothing but a token. */
const MAX_MESSAGE_BYTES = 16 * 1024;
const EXPIRY_CHECK_MS = 1000;
const CLOSE_GRACE_MS = 1000;

/** Serves the WebSocket at `/ws`, and returns the function that closes it. */
export function serveSockets(
  server: Server,
  app: Express,
  subscribers: Subscribers,
  heartbeatMs: number,
  errors: ServerErrors | undefined,
): () => void {
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });
  const awaitingPong = new WeakSet<WebSocket>();

  upgradeOnlyWebSocket(app);
  if (errors) {
    sockets.on('wsClientError', (_error, connection, { method }) => {
      if (method === 'GET') errors.close(connection, 400, { 'Sec-WebSocket-Version': '13, 8' });
      else errors.close(connection, 405, { Allow: 'GET' });
    });
  }
  server.on('upgrade', (req, connection, head) => {
    sockets.handleUpgrade(req, connection, head, (socket) => {
      // Protocol errors come from the client, and the library closes the socket itself.
      socket.on('error', () => undefined);
      socket.on('pong', () => awaitingPong.delete(socket));
      subscribers.accept(socket);
    });
  });

  const heartbeat = (): void => {
    for (const socket of sockets.clients) {
      if (awaitingPong.has(socket)) socket.terminate();
      else socket.ping();
      awaitingPong.add(socket);
    }
  };
  const timers = [
    setInterval(heartbeat, heartbeatMs),
    setInterval(() => subscribers.closeExpired(), EXPIRY_CHECK_MS),
  ];

  return () => {
    timers.forEach(clearInterval);
    sockets.close();
    for (const socket of sockets.clients) {
      socket.close(GOING_AWAY);
      setTimeout(() => socket.terminate(), CLOSE_GRACE_MS).unref();
    }
  };
}

/**
 * With an `upgrade` listener, Node diverts every request that offers an upgrade, such as h2c from
 * Java's HTTP client. It checks `req.upgrade` first, so this keeps those requests with Express.
 */
function upgradeOnlyWebSocket(app: Express): void {
  type Offer = IncomingMessage & { offersUpgrade?: boolean | null };
  Object.defineProperty(app.request, 'upgrade', {
    set(this: Offer, offered: boolean | null) {
      this.offersUpgrade = offered;
    },
    get(this: Offer) {
      if (!this.offersUpgrade || this.method === 'CONNECT') return this.offersUpgrade;
      const isWebSocket = this.headers.upgrade?.toLowerCase() === 'websocket';
      return isWebSocket && /^\/ws\/?(\?|$)/.test(this.url ?? '');
    },
  });
}
