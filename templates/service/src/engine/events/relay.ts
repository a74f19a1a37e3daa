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
 * Relays messages to the other instances through Redis. Returns the function that sends one, or
 * undefined without `REDIS_URL`. Messages sent during an outage are lost.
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
  const ignore = (): void => undefined;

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
    listener.on('error', ignore);
    listener.on('ready', () => {
      listener.subscribe(channel).then(() => listener.emit('subscribed'), ignore);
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
    await once(listener, 'subscribed', { signal }).catch(ignore);
  });

  return (message) =>
    redis.attempt((client) => client.publish(channel, JSON.stringify({ from: self, message })));
}
