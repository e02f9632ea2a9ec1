import type { Server } from 'node:http';
import type { Socket } from 'node:net';
import proxyAddress from 'proxy-addr';
import type { ServerOptions } from 'tickback/server';

/** Beside the WebSockets: for files, and for requests that are still arriving. */
const SPARE_SOCKETS = 2000;
const SPARE_SOCKETS_PER_ADDRESS = 512;
/** A download that takes nothing for this long is ended. A WebSocket has timers of its own. */
const IDLE_SOCKET_MS = 60_000;

/** Bounds the sockets that have sent no request yet, or fetch files. The signalling server never sees those. */
export function limitSockets(server: Server, options: ServerOptions & { readonly maxClients: number }): void {
  const { maxClients, maxPerAddress, trustProxy } = options;
  server.maxConnections = 2 * maxClients + SPARE_SOCKETS;
  server.timeout = IDLE_SOCKET_MS;
  // Behind a proxy every socket is the proxy's, and a private address may be one.
  if (trustProxy) return;
  const isExempt = proxyAddress.compile(maxPerAddress ? [] : ['loopback', 'linklocal', 'uniquelocal']);
  const counts = new Map<string, number>();
  server.on('connection', (socket: Socket) => {
    const { remoteAddress: address = '' } = socket;
    if (isExempt(address, 0)) return;
    const count = (counts.get(address) ?? 0) + 1;
    counts.set(address, count);
    socket.on('close', () => {
      const left = (counts.get(address) ?? 1) - 1;
      if (left > 0) counts.set(address, left);
      else counts.delete(address);
    });
    if (count > (maxPerAddress ?? 0) + SPARE_SOCKETS_PER_ADDRESS) socket.destroy();
  });
}
