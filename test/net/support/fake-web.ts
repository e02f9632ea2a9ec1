// A stand-in for PeerJS, its server and the browser, on Vitest's fake timers. The browser tests use the real ones.
import { AsyncLocalStorage } from 'node:async_hooks';
import { EventEmitter } from 'node:events';
import { vi } from 'vitest';

const HOP_MS = 10;
const EXPIRY_MS = 1500;
const ICE_NOTICES_MS = 5000;

const current = new AsyncLocalStorage<Page>();
const page = () => current.getStore() as Page;

export const web = {
  registered: new Map<string, FakePeer>(),
  connections: [] as FakeConnection[],
  isServerUp: true,
  isIceWorking: true,
  ice: {} as object,
  stopServer() {
    web.isServerUp = false;
    for (const peer of web.registered.values()) peer.page.later(HOP_MS, () => peer.abort('network'));
  },
};

/** One load of a page. What is called inside `run` belongs to it, and so do the timers which that starts. */
export class Page {
  readonly events = new EventEmitter();
  readonly storage: Map<string, string>;
  isDead = false;

  constructor(storage = new Map<string, string>()) {
    this.storage = new Map(storage);
  }

  run<T>(work: () => T) {
    return current.run(this, work);
  }

  later(ms: number, work: () => void) {
    this.run(() => setTimeout(work, ms));
  }

  /** Each of these three ends the page, and returns the next one in its tab. */
  reload() {
    this.run(() => this.events.emit('pagehide'));
    return this.crash();
  }

  /** Its sockets close, and its links go silent. */
  crash() {
    for (const [id, peer] of web.registered) if (peer.page === this) web.registered.delete(id);
    return this.vanish();
  }

  /** As when a cable is pulled: not even the server notices. */
  vanish() {
    this.isDead = true;
    for (const connection of web.connections) if (connection.provider.page === this) connection.other?.fade();
    return new Page(this.storage);
  }
}

export class FakeConnection extends EventEmitter {
  readonly serialization = 'raw';
  readonly dataChannel = { bufferedAmount: 0 };
  readonly unreliable = {
    readyState: 'open',
    bufferedAmount: 0,
    onmessage: (_: { data: unknown }) => {},
    send: (data: Uint8Array) => this.deliver(data, (other, copy) => other.unreliable.onmessage({ data: copy })),
  };
  readonly peerConnection = {
    iceConnectionState: 'connected',
    remoteDescription: null as object | null,
    createDataChannel: () => this.unreliable,
  };
  other: FakeConnection | undefined;
  isClosed = false;
  readonly provider: FakePeer;
  readonly peer: string;

  constructor(provider: FakePeer, peer: string) {
    super();
    this.provider = provider;
    this.peer = peer;
    web.connections.push(this);
  }

  send(data: Uint8Array | string) {
    this.deliver(data, (other, copy) => other.emit('data', copy));
  }

  close() {
    if (this.isClosed) return;
    this.isClosed = true;
    this.emit('close');
    this.other?.provider.page.later(HOP_MS, () => this.other?.close());
  }

  /** Nothing more gets through, and ICE finds that out in its own time. */
  fade() {
    this.other = undefined;
    this.provider.page.later(ICE_NOTICES_MS, () => {
      this.peerConnection.iceConnectionState = 'disconnected';
      this.emit('iceStateChanged', 'disconnected');
    });
    this.provider.page.later(4 * ICE_NOTICES_MS, () => this.emit('error', new Error('failed')));
  }

  private deliver(data: Uint8Array | string, arrive: (other: FakeConnection, copy: unknown) => void) {
    const copy = typeof data === 'string' ? data : new Uint8Array(data).buffer;
    const { other } = this;
    other?.provider.page.later(HOP_MS, () => other.isClosed || arrive(other, copy));
  }
}

export class FakePeer extends EventEmitter {
  readonly page = page();
  open = false;
  disconnected = false;
  destroyed = false;
  readonly id: string;
  readonly options: { config: RTCConfiguration };

  constructor(id: string, options: { config: RTCConfiguration }) {
    super();
    this.id = id;
    this.options = options;
    this.reconnect();
  }

  reconnect() {
    this.disconnected = false;
    this.page.later(HOP_MS, () => {
      if (this.disconnected) return;
      if (!web.isServerUp) return this.abort('network');
      if (web.registered.has(this.id)) return this.abort('unavailable-id');
      web.registered.set(this.id, this);
      this.open = true;
      this.emit('open');
    });
  }

  abort(type: string) {
    this.emit('error', { type, message: type });
    this.disconnect();
  }

  disconnect() {
    if (web.registered.get(this.id) === this) web.registered.delete(this.id);
    [this.open, this.disconnected] = [false, true];
  }

  destroy() {
    this.disconnect();
    this.destroyed = true;
    for (const connection of web.connections) if (connection.provider === this) connection.close();
  }

  connect(id: string) {
    const near = new FakeConnection(this, id);
    const target = web.registered.get(id);
    const absent = { type: 'peer-unavailable', message: `Could not connect to peer ${id}` };
    if (!target) this.page.later(EXPIRY_MS, () => this.emit('error', absent));
    target?.page.later(HOP_MS, () => {
      const far = new FakeConnection(target, this.id);
      far.peerConnection.remoteDescription = {};
      target.emit('connection', far);
      this.page.later(HOP_MS, () => {
        near.peerConnection.remoteDescription = {};
        if (!web.isIceWorking || near.isClosed || far.isClosed) return void [near.fade(), far.fade()];
        [near.other, far.other] = [far, near];
        for (const end of [near, far]) end.provider.page.later(HOP_MS, () => end.isClosed || end.emit('open'));
      });
    });
    return near;
  }
}

/** Call before each test. */
export function installFakeWeb() {
  vi.unstubAllGlobals();
  vi.useRealTimers();
  vi.useFakeTimers();
  Object.assign(web, { registered: new Map(), connections: [], isServerUp: true, isIceWorking: true, ice: {} });
  for (const name of ['setTimeout', 'setInterval'] as const) {
    const start = globalThis[name];
    vi.stubGlobal(name, (work: () => void, ms: number) => {
      const owner = current.getStore();
      return start(() => owner?.isDead || (owner ? owner.run(work) : work()), ms);
    });
  }
  vi.stubGlobal(
    'RTCPeerConnection',
    class {
      close() {}
    },
  );
  vi.stubGlobal('fetch', async () => {
    if (!web.isServerUp) throw new TypeError('Failed to fetch');
    return { ok: true, status: 200, json: async () => web.ice };
  });
  vi.stubGlobal('addEventListener', (name: string, listener: () => void) => page().events.on(name, listener));
  vi.stubGlobal('removeEventListener', (name: string, listener: () => void) => page().events.off(name, listener));
  vi.stubGlobal('sessionStorage', {
    getItem: (key: string) => page().storage.get(key) ?? null,
    setItem: (key: string, value: string) => page().storage.set(key, value),
    removeItem: (key: string) => page().storage.delete(key),
  });
}

export const pass = (ms: number) => vi.advanceTimersByTimeAsync(ms);

/** Lets time pass until the promise has settled. It throws after a minute, so that a hang is a failure. */
export async function settle<T>(promise: Promise<T>) {
  let isSettled = false;
  const done = () => {
    isSettled = true;
  };
  promise.then(done, done);
  await vi.dynamicImportSettled();
  for (let waited = 0; !isSettled; waited += 50) {
    if (waited > 60_000) throw new Error('it hangs');
    await pass(50);
  }
  return promise;
}
