import { type IncomingMessage, type Server, type ServerResponse, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import { type ServerOptions as SocketOptions, WebSocketServer } from 'ws';
import { MAX_SOCKET_MESSAGE_BYTES } from '../net/wire/signalling.ts';
import { Gate } from './http/gate.ts';
import { checkIceOptions } from './http/ice.ts';
import { intercept } from './http/intercept.ts';
import { createMetrics } from './http/metrics.ts';
import { routesOf } from './http/routes.ts';
import { drainClients } from './hub/drain.ts';
import { Hub } from './hub/hub.ts';
import { openStore } from './store/open.ts';
import { Monitor } from './support/monitor.ts';
import { type ServerOptions, settingsOf } from './support/options.ts';

/** Tickback's part of an HTTP server. Neither method closes the HTTP server itself. */
export interface MountedServer {
  /** Refuses new pages, asks the present ones to reconnect, and closes once they have gone or `drainSeconds` is up. */
  drain(): Promise<void>;
  /** Ends every connection now, and gives the routes back. */
  close(): Promise<void>;
}

const SOCKET_OPTIONS: SocketOptions & { closeTimeout: number } = {
  noServer: true,
  clientTracking: false,
  maxPayload: MAX_SOCKET_MESSAGE_BYTES,
  // Each piece of an unfinished message costs memory of its own, and no client needs many.
  maxFragments: 64,
  maxBufferedChunks: 512,
  // A pong to a client that never reads would pile up.
  autoPong: false,
  closeTimeout: 1000,
};

const ignore = (): void => {};
const pathOf = ({ url = '' }: IncomingMessage): string => url.split('?', 1)[0];

/**
 * Adds signalling, the relay and matchmaking to an HTTP or HTTPS server. It takes only its own few paths, and leaves
 * every other request and WebSocket to the server's listeners, whenever those were added.
 */
export async function mountServer(server: Server, options: ServerOptions = {}): Promise<MountedServer> {
  // An Express app has `listen` and `on` too, but no socket ever reaches it.
  if (typeof server?.closeAllConnections !== 'function')
    throw new TypeError(
      'mountServer needs a server from node:http or node:https, such as the one that app.listen returns',
    );
  const settings = settingsOf(options);
  checkIceOptions(settings);
  const monitor = new Monitor(settings.log);
  const gate = new Gate(settings, monitor);
  const store = await openStore(settings.redis, monitor);
  const hub = new Hub(settings, gate, store, monitor);
  const routes = routesOf(settings, gate, hub, settings.metrics ? await createMetrics(hub, monitor) : undefined);
  const sockets = new WebSocketServer(SOCKET_OPTIONS);

  function takeRequest(request: IncomingMessage, response: ServerResponse): boolean {
    const route = request.method === 'GET' || request.method === 'HEAD' ? routes.get(pathOf(request)) : undefined;
    route?.(request, response);
    return route !== undefined;
  }

  function takeUpgrade(request: IncomingMessage, socket: Duplex, head: Buffer): boolean {
    if (pathOf(request) !== `${settings.path}peerjs`) return false;
    const visit = gate.visitOf(request);
    try {
      gate.check(visit);
      sockets.handleUpgrade(request, socket, head, (opened) => void hub.accept(opened.on('error', ignore), visit));
    } catch (error) {
      // A proxy can try another server on this, which it could not after the upgrade.
      const { status } = gate.refusalFor(error, visit);
      const answer = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\nContent-Length: 0\r\n\r\n`;
      socket.on('error', ignore).end(answer, () => socket.destroy());
    }
    return true;
  }

  const giveBack = intercept(server, takeRequest, takeUpgrade);
  let closing: Promise<void> | undefined;
  let draining: Promise<void> | undefined;

  async function close(): Promise<void> {
    giveBack();
    hub.close();
    await store.close();
  }

  async function drain(): Promise<void> {
    gate.isDraining = true;
    monitor.log(`draining ${hub.clients.size} connections and ${hub.relay.size} relayed pairs`);
    await drainClients(hub, settings.drainSeconds);
    await mounted.close();
    monitor.log('drained');
  }

  const mounted: MountedServer = { drain: () => (draining ??= drain()), close: () => (closing ??= close()) };
  return mounted;
}
