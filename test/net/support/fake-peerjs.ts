// A stand-in for PeerJS and WebRTC. The browser tests use the real ones.
import { EventEmitter } from 'node:events';
import { currentPage, HOP_MS } from './fake-page.ts';

const ICE_NOTICES_MS = 5000;
const ICE_RETRY_MS = 500;

export const rtc = { peers: [] as FakePeer[], connections: [] as FakeConnection[], isIceWorking: true };

export class FakeConnection extends EventEmitter {
  readonly dataChannel = { bufferedAmount: 0 };
  readonly unreliable = {
    readyState: 'open',
    bufferedAmount: 0,
    onmessage: (_: { data: unknown }) => {},
    send: (data: Uint8Array | string) =>
      this.deliver(data, (other, copy) => other.unreliable.onmessage({ data: copy })),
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
  readonly connectionId: string;

  constructor(provider: FakePeer, peer: string, connectionId: string) {
    super();
    this.provider = provider;
    this.peer = peer;
    this.connectionId = connectionId;
    rtc.connections.push(this);
    provider.page.events.on('moved', () => this.cut());
  }

  send(data: Uint8Array | string) {
    this.deliver(data, (other, copy) => other.emit('data', copy));
  }

  close() {
    if (this.isClosed) return;
    this.isClosed = true;
    this.emit('close');
    const { other } = this;
    other?.provider.page.later(HOP_MS, () => other.close());
  }

  cut() {
    for (const end of this.other ? [this.other, this] : []) end.fade();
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
  readonly page = currentPage();
  readonly id: string;
  readonly options: { config: RTCConfiguration };
  readonly #socket = new EventEmitter().on('message', (signal) => this.#receive(signal));

  constructor(id: string, options: { config: RTCConfiguration }) {
    super();
    this.id = id;
    this.options = options;
    rtc.peers.push(this);
  }

  get socket() {
    return this.#socket;
  }

  destroy() {
    for (const connection of rtc.connections) if (connection.provider === this) connection.close();
  }

  getConnection(_: string, id: string) {
    return rtc.connections.find((each) => each.provider === this && each.connectionId === id && !each.isClosed) ?? null;
  }

  connect(id: string) {
    const near = new FakeConnection(this, id, `dc${rtc.connections.length}`);
    this.#signal('OFFER', near);
    return near;
  }

  #signal(type: string, { peer, connectionId }: FakeConnection) {
    const payload = { connectionId, type: 'data', serialization: 'raw', sdp: { type: type.toLowerCase() } };
    this.socket.send({ type, dst: peer, payload });
  }

  #receive({ type, src, payload: { connectionId } }) {
    const own = type === 'OFFER' ? new FakeConnection(this, src, connectionId) : this.getConnection(src, connectionId);
    own.peerConnection.remoteDescription = {};
    if (type === 'ANSWER') return this.#findPath(own);
    this.emit('connection', own);
    this.#signal('ANSWER', own);
  }

  #findPath(near: FakeConnection) {
    const ends = rtc.connections.filter(({ connectionId }) => connectionId === near.connectionId);
    const [, far] = ends;
    if (ends.some(({ isClosed, provider }) => isClosed || provider.page.isDead)) return;
    if (!rtc.isIceWorking || ends.some(({ provider }) => !provider.page.hasNetwork))
      return this.page.later(ICE_RETRY_MS, () => this.#findPath(near));
    [near.other, far.other] = [far, near];
    for (const end of ends) end.provider.page.later(HOP_MS, () => end.isClosed || end.emit('open'));
  }
}
