import type { IncomingMessage, Server } from 'node:http';
import type { Express } from 'express';
import { WebSocketServer, type WebSocket } from 'ws';
import type { Subscribers } from './subscribers.js';

const GOING_AWAY = 1001;
/** Clients send nothing but a token. */
const MAX_MESSAGE_BYTES = 16 * 1024;
const EXPIRY_CHECK_MS = 1000;
const CLOSE_GRACE_MS = 1000;

/** Serves the WebSocket at `/ws`, and gives the function that closes it. */
export function serveSockets(
  { server, app }: { server: Server; app: Express },
  subscribers: Subscribers,
  heartbeatMs: number,
): () => void {
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });
  const unanswered = new WeakSet<WebSocket>();

  upgradeOnlyOurSocket(app);
  server.on('upgrade', (req, connection, head) => {
    sockets.handleUpgrade(req, connection, head, (socket) => {
      // A protocol error is the client's own, and the library closes the socket for it.
      socket.on('error', () => undefined);
      socket.on('pong', () => unanswered.delete(socket));
      subscribers.greet(socket);
    });
  });

  const heartbeat = (): void => {
    for (const socket of sockets.clients) {
      if (unanswered.has(socket)) socket.terminate();
      else socket.ping();
      unanswered.add(socket);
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
 * Once a server listens for upgrades, Node hands it every request that offers one, such as the h2c
 * offer of Java's HTTP client. It asks `req.upgrade` first, so the others can stay with Express.
 */
function upgradeOnlyOurSocket(app: Express): void {
  type Offer = IncomingMessage & { offersUpgrade?: boolean | null };
  Object.defineProperty(app.request, 'upgrade', {
    set(this: Offer, offered: boolean | null) {
      this.offersUpgrade = offered;
    },
    get(this: Offer) {
      if (!this.offersUpgrade || this.method === 'CONNECT') return this.offersUpgrade;
      return (
        /^\/ws\/?(\?|$)/.test(this.url ?? '') && this.headers.upgrade?.toLowerCase() === 'websocket'
      );
    },
  });
}
