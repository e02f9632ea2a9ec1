import type { Server } from 'node:http';
import express, { type Express } from 'express';
import { ExpressPeerServer, type IClient, type IMessage } from 'peer';
import { WebSocketServer } from 'ws';
import { type IceOptions, iceAnswer } from './serve-ice.ts';

export interface SignallingOptions extends IceOptions {
  /** The folder of the URL that it serves under, with a slash at each end. */
  readonly path?: string;
  readonly maxClients?: number;
  /** The pages that may use it, such as https://example.org. Default: any. */
  readonly origin?: readonly string[];
}

/** An offer for a data channel is about 1 kB. */
const MAX_MESSAGE_BYTES = 16_384;
/** Opening a connection takes about 20 messages, so this lets a host connect to a full room at once. */
const MAX_MESSAGES = 2000;
const MESSAGE_WINDOW_MS = 10_000;
/** How long an offer waits for an absent peer, and so how soon a wrong room code is known to be wrong. */
const OFFER_WAITS_MS = 1500;
const SWEEP_MS = 250;

/** PeerServer trusts its clients: an address that is not text would stop the process, and it limits no rate. */
function messageGuard(): (client: IClient, message: IMessage) => void {
  const windows = new WeakMap<IClient, { start: number; count: number }>();
  return (client, message) => {
    let window = windows.get(client);
    if (!window || Date.now() - window.start > MESSAGE_WINDOW_MS) {
      window = { start: Date.now(), count: 0 };
      windows.set(client, window);
    }
    const addressed = message.type === 'HEARTBEAT' || (typeof message.dst === 'string' && message.dst !== '');
    if (++window.count <= MAX_MESSAGES && addressed) return;
    client.getSocket()?.terminate();
    // Throwing is what keeps PeerServer from handling the message.
    throw new Error('a client broke the signalling protocol');
  };
}

/**
 * Puts PeerServer and `ice.json` on a server that is listening, and returns the app that handles its requests.
 * `hasOtherSockets` leaves WebSockets on other paths to another listener, which would otherwise be refused.
 */
export function attachSignalling(server: Server, options: SignallingOptions = {}, hasOtherSockets = false): Express {
  const { path = '/', maxClients = Infinity, origin: origins } = options;
  const allows = (origin?: string): boolean => !origins || origin === undefined || origins.includes(origin);
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });
  server.on('upgrade', (request, socket, head) => {
    const isOurs = request.url?.split('?')[0] === `${path}peerjs`;
    if (isOurs && allows(request.headers.origin)) {
      sockets.handleUpgrade(request, socket, head, (accepted) => sockets.emit('connection', accepted, request));
    } else if (isOurs || !hasOtherSockets) {
      socket.destroy();
    }
  });

  const peerServer = ExpressPeerServer(server, {
    concurrent_limit: maxClients,
    expire_timeout: OFFER_WAITS_MS,
    cleanup_out_msgs: SWEEP_MS,
    createWebSocketServer: () => sockets,
  });
  peerServer.on('message', messageGuard());
  // These are faults of one client, such as bad JSON. With no listener, one would end the process.
  peerServer.on('error', () => {});
  // PeerServer starts when it is mounted. Clients choose their own ids, so it goes on an app that serves nothing.
  express().use(peerServer);

  // In production mode, Express keeps stack traces out of its error pages.
  const app = express().disable('x-powered-by').set('env', 'production');
  app.get(`${path}ice.json`, (request, response) => {
    if (!allows(request.headers.origin)) return response.sendStatus(403);
    response.set({ 'access-control-allow-origin': '*', 'cache-control': 'no-store' });
    return response.json(iceAnswer(options, Date.now()));
  });
  server.on('request', app);
  return app;
}
