import type { Attachment } from '../http/serve.js';
import type { CoreEnv } from '../resources/core-env.js';
import type { AnyRow, Resource } from '../resources/resource.js';
import { SettingsReader } from '../runtime/settings-reader.js';
import type { Schema } from '../schema/schema.js';
import { serialize } from '../schema/serialize.js';
import { Shapes } from '../schema/shape.js';
import { AudienceFinder, readersOf, type Audience } from './audience.js';
import { relay } from './relay.js';
import { serveSockets } from './socket-server.js';
import { Subscribers } from './subscribers.js';

export interface LiveEventsOptions {
  service: string;
  /** False only when the auth standard is off. */
  needsToken: boolean;
  sources: readonly { resource: Resource; schema: Schema }[];
}

/** The audience travels with the event, so that no instance has to query the database again. */
interface Delivery {
  table: string;
  message: string;
  audience: Audience;
}

/** Sends each committed write to the subscribers at `/ws` who may read the row. */
export function liveEvents(
  env: CoreEnv,
  { service, needsToken, sources }: LiveEventsOptions,
): Attachment {
  const { platform } = env;
  const heartbeatMs = SettingsReader.read(platform, (read) =>
    read.int('WS_HEARTBEAT_MS', 30_000, [100, 3_600_000]),
  );
  const shapes = new Shapes({});
  const byTable = new Map(
    sources.map(({ resource, schema }) => [resource.table, { resource, shape: shapes.of(schema) }]),
  );
  const subscribers = new Subscribers(platform, needsToken);

  const deliver = ({ table, message, audience }: Delivery): void => {
    const resource = byTable.get(table)?.resource;
    if (resource) subscribers.send(message, readersOf(resource, audience));
  };
  const publish = relay(platform, service, deliver);

  platform.commitListeners.push(async (changes, requestId) => {
    if (!publish && subscribers.isEmpty) return;
    const audiences = new AudienceFinder(env.forCall({ requestId }).storage, changes);
    for (const { table, action, row } of changes) {
      // Nobody may read a row that a soft delete has hidden.
      if (row._deleted_at && action !== 'deleted') continue;
      const source = byTable.get(table);
      const audience = source && (await audiences.of(source.resource, row as AnyRow));
      if (!source || !audience) continue;
      const event = { resource: source.resource.name, action, data: serialize(row, source.shape) };
      const delivery = { table, message: JSON.stringify(event), audience };
      deliver(delivery);
      await publish?.(delivery);
    }
  });

  return (server, app) =>
    serveSockets(server, app, subscribers, heartbeatMs, platform.serverErrors);
}
