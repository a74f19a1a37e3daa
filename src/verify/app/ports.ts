import { once } from 'node:events';
import { connect, createServer, type AddressInfo } from 'node:net';

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** The loopback address at which the port accepts. An app on `localhost` may have only IPv6. */
export async function addressOf(port: number): Promise<URL | undefined> {
  if (await accepts('127.0.0.1', port)) return new URL(`http://127.0.0.1:${port}`);
  return (await accepts('::1', port)) ? new URL(`http://[::1]:${port}`) : undefined;
}

async function accepts(host: string, port: number): Promise<boolean> {
  const socket = connect(port, host);
  try {
    await once(socket, 'connect');
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}
