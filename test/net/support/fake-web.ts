// Pages, a stand-in for WebRTC, and the real server's hub behind sockets in memory, all on Vitest's fake timers.
import { vi } from 'vitest';
import { Gate } from '../../../server/http/gate.ts';
import { Hub } from '../../../server/hub/hub.ts';
import { createMemoryStore } from '../../../server/store/memory.ts';
import { Monitor } from '../../../server/support/monitor.ts';
import { settingsOf } from '../../../server/support/options.ts';
import { currentPage, installPages, outsidePages } from './fake-page.ts';
import { rtc } from './fake-peerjs.ts';
import { FakeSocket } from './fake-socket.ts';

export { Page, pass, settle, withoutWebRtc } from './fake-page.ts';
export { FakePeer, rtc } from './fake-peerjs.ts';

export const server = 'http://127.0.0.1:9000';

export const web = {
  hub: undefined as Hub | undefined,
  /** The body of `ice.json`, or the status that it fails with, or 0 if the request itself fails. */
  ice: {} as object | number,

  /** The page that holds each id. */
  get registered() {
    const clients = [...(web.hub?.clients ?? [])].filter((client) => web.hub.store.ids.local(client.id) === client);
    return new Map(clients.map(({ id, socket }) => [id, socket.client.page]));
  },

  /** A `plain` one shows pages nothing but PeerServer's protocol. */
  startServer({ plain = false, ...options } = {}) {
    web.stopServer();
    const [settings, monitor] = [settingsOf(options), new Monitor(() => {})];
    const gate = new Gate(settings, monitor);
    const hub = outsidePages(() => new Hub(settings, gate, createMemoryStore(), monitor));
    web.hub = hub;
    FakeSocket.accept = (end, url) => {
      if (plain) for (const name of ['tickback', 'room']) url.searchParams.delete(name);
      void hub.accept(end, gate.visitOf({ url: url.search, headers: {}, socket: { remoteAddress: '127.0.0.1' } }));
    };
  },

  stopServer() {
    web.hub?.close();
    web.hub = undefined;
    FakeSocket.accept = (end) => end.close();
  },
};

async function fetchFromServer(address: string) {
  const url = new URL(address);
  if (!web.hub || web.ice === 0) throw new TypeError('Failed to fetch');
  const body = url.pathname.endsWith('rooms.json')
    ? await web.hub.roomList.read(url.searchParams.get('game'))
    : web.ice;
  const status = typeof body === 'number' ? body : 200;
  return { ok: status === 200, status, json: async () => body, text: async () => '<html>' };
}

/** Call before each test. */
export function installFakeWeb() {
  installPages();
  Object.assign(rtc, { peers: [], connections: [], isIceWorking: true });
  Object.assign(web, { hub: undefined, ice: {} });
  FakeSocket.loses = () => false;
  web.startServer();
  vi.stubGlobal(
    'RTCPeerConnection',
    class {
      constructor() {
        if (!currentPage().hasWebRtc) throw new Error('blocked');
      }
      close() {}
    },
  );
  vi.stubGlobal('WebSocket', FakeSocket);
  vi.stubGlobal('fetch', fetchFromServer);
}
