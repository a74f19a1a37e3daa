import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import type { Platform } from '../runtime/platform.js';
import {
  keyPrefix,
  RECONNECT_MS,
  REDIS_TIMEOUT_MS,
  sharedRedis,
  tlsOptions,
} from '../runtime/redis.js';

/**
 * Carries messages to the service's other instances through Redis, and gives the function that
 * sends one. Nothing without `REDIS_URL`. What is sent during an outage does not reach them.
 */
export function relay<Message>(
  platform: Platform,
  service: string,
  receive: (message: Message) => void,
): ((message: Message) => Promise<unknown>) | undefined {
  const redis = sharedRedis(platform);
  if (!redis) return undefined;
  const channel = `${keyPrefix(service, platform)}events`;
  const url = platform.variable('REDIS_URL') ?? '';
  const self = randomUUID();

  platform.onStart(async () => {
    const { Redis } = await import('ioredis');
    // A connection that subscribes can do nothing else.
    const listener = new Redis(url, {
      ...tlsOptions(url),
      retryStrategy: () => RECONNECT_MS,
      autoResubscribe: false,
    });
    platform.onStop(() => void listener.disconnect());
    // The shared connection logs an outage.
    listener.on('error', () => undefined);
    listener.on('ready', () => {
      listener.subscribe(channel).then(
        () => listener.emit('subscribed'),
        () => undefined,
      );
    });
    listener.on('message', (_channel, text) => {
      try {
        const { from, message } = JSON.parse(text) as { from: string; message: Message };
        if (from !== self) receive(message);
      } catch (err) {
        platform.logger.warn({ err }, 'an event from Redis could not be read');
      }
    });
    const signal = AbortSignal.timeout(REDIS_TIMEOUT_MS);
    await once(listener, 'subscribed', { signal }).catch(() => undefined);
  });

  return (message) =>
    redis.attempt((client) => client.publish(channel, JSON.stringify({ from: self, message })));
}
