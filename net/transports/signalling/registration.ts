import { Emitter } from '../../../core/base/support/emitter.ts';
import { randomToken } from '../../wire/ids.ts';
import { decodeRelayFrame, encodeRelayFrame, type RelayFrame } from '../../wire/relay-frame.ts';
import type { ClientMessage, ServerFeatures, ServerMessage } from '../../wire/signalling.ts';
import { Backoff } from '../backoff.ts';
import { Deferred } from '../deferred.ts';
import { type RoomError, serverTooSlow, unreachable } from '../errors.ts';
import { Liveness } from '../liveness.ts';
import type { SignallingServer } from './signalling-server.ts';

interface RegistrationEvents {
  /** The id is ours, for the first time or again. */
  open: undefined;
  /** Anything that is not about the socket itself. */
  message: ServerMessage;
  frame: RelayFrame;
  refused: RoomError;
}

const MAX_RECONNECT_WAIT_MS = 3000;
/** For the first socket, and for a later one, which may have been started while there was no network. */
const FIRST_OPEN_TIMEOUT_MS = 20_000;
const REOPEN_TIMEOUT_MS = 6000;
const HEARTBEAT_MS = 5000;
/** A quiet link may mean that this page's address has changed, which kills its sockets too. */
const URGENT_HEARTBEAT_MS = 1000;
const DEAD_AFTER_MS = 2500;
/** Input that would wait behind more than this is stale before it leaves. */
const MAX_DROPPABLE_BUFFERED = 16_384;
const MAX_BUFFERED = 262_144;

const ignore = (): void => {};

function parse(text: string): ServerMessage | undefined {
  try {
    return JSON.parse(text) ?? undefined;
  } catch {
    return undefined;
  }
}

/** `ws` would wait 30 seconds for a dead socket's goodbye, and keep Node running. */
function abandon(socket: (WebSocket & { terminate?(): void }) | undefined): void {
  if (socket?.terminate) socket.terminate();
  else socket?.close();
}

/** One id on the signalling server, and its socket. It reconnects by itself, and direct links never depend on it. */
export class Registration extends Emitter<RegistrationEvents> {
  readonly id: string;
  isOnline = false;
  /** Whether another page took the id while we were cut off. */
  isTaken = false;
  /** Undefined for a plain PeerServer. */
  features: ServerFeatures | undefined;
  private readonly firstAnswer = new Deferred<boolean>();
  private readonly server: SignallingServer;
  private readonly room: string | undefined;
  /** With it, a new socket takes the id over from a dead one that the server still holds. */
  private readonly secret = randomToken();
  private readonly backoff = new Backoff(MAX_RECONNECT_WAIT_MS);
  private readonly liveness = new Liveness();
  private socket: WebSocket | undefined;
  /** Closing it could free the id for another page, so it stays open until its successor has the id. */
  private silentSocket: WebSocket | undefined;
  /** The try at connecting that is under way. */
  private opening: { readonly giveUpAt: number } | undefined;
  private answersHeartbeats = false;
  private standingRequest: (() => ClientMessage) | undefined;
  private isReleased = false;

  constructor(server: SignallingServer, id: string, room?: string) {
    super();
    this.server = server;
    this.id = id;
    this.room = room;
    void this.connect(FIRST_OPEN_TIMEOUT_MS);
  }

  /** True once the id is ours, or false if another page has it. Rejects if the server can't be reached. */
  get granted(): Promise<boolean> {
    return this.firstAnswer.promise;
  }

  send(message: ClientMessage): void {
    if (this.socket?.readyState === 1) this.socket.send(JSON.stringify(message));
  }

  sendFrame(frame: RelayFrame): void {
    const { socket } = this;
    const limit = frame.isDroppable ? MAX_DROPPABLE_BUFFERED : MAX_BUFFERED;
    if (this.isOnline && this.features?.relayRate && socket?.readyState === 1 && socket.bufferedAmount <= limit)
      socket.send(encodeRelayFrame(frame));
  }

  /** Sends this now, and on every later socket, since a server keeps nothing of a socket that has gone. */
  keepRequesting(request: (() => ClientMessage) | undefined): void {
    this.standingRequest = request;
    if (request && this.isOnline && this.features) this.send(request());
  }

  /** Call it every `TICK_MS`. */
  tick(isUrgent = false): void {
    if (this.isReleased) return;
    if (this.isOnline) this.checkAlive(isUrgent);
    if (this.opening && performance.now() > this.opening.giveUpAt) this.lose(serverTooSlow(this.server.url));
    if (!this.isOnline && !this.opening && this.backoff.isDue) void this.connect(REOPEN_TIMEOUT_MS);
  }

  /** Gives the id up. What was sent before still arrives. */
  release(): void {
    this.isReleased = true;
    this.opening = undefined;
    abandon(this.silentSocket);
    this.detach()?.close();
  }

  private checkAlive(isUrgent: boolean): void {
    if (this.liveness.tick(isUrgent ? URGENT_HEARTBEAT_MS : HEARTBEAT_MS, Infinity)) this.sendHeartbeat();
    if (this.liveness.unansweredMs <= DEAD_AFTER_MS) return;
    this.liveness.heard();
    if (!this.answersHeartbeats) return;
    abandon(this.silentSocket);
    this.silentSocket = this.detach();
  }

  private sendHeartbeat(): void {
    this.send({ type: 'HEARTBEAT' });
    // A plain PeerServer answers no heartbeat, but passes on a message that we address to ourselves.
    if (!this.features) this.send({ type: 'CANDIDATE', dst: this.id, payload: {} });
  }

  private async connect(timeoutMs: number): Promise<void> {
    const opening = { giveUpAt: performance.now() + timeoutMs };
    this.opening = opening;
    this.backoff.fail();
    try {
      const socket = await this.server.openSocket(this.id, this.secret, this.room);
      socket.onerror = ignore;
      if (this.opening === opening) this.attach(socket);
      else socket.close();
    } catch (error) {
      if (this.opening === opening) this.lose(error as Error);
    }
  }

  private attach(socket: WebSocket): void {
    this.socket = socket;
    // A plain PeerServer that still holds our old socket takes the new one with no OPEN, so the echo stands for that.
    socket.onopen = () => this.answersHeartbeats && this.sendHeartbeat();
    socket.onclose = () => this.lose(unreachable(this.server.url, 'its socket closed'));
    socket.onmessage = ({ data }) => {
      this.liveness.heard();
      if (typeof data === 'string') return this.receive(parse(data));
      const frame = decodeRelayFrame(new Uint8Array(data));
      if (frame) this.emit('frame', frame);
    };
  }

  private detach(): WebSocket | undefined {
    const { socket } = this;
    if (socket) Object.assign(socket, { onopen: null, onclose: null, onmessage: null });
    this.socket = undefined;
    this.isOnline = false;
    return socket;
  }

  private lose(error: Error): void {
    this.opening = undefined;
    abandon(this.detach());
    this.firstAnswer.reject(error);
  }

  private receive(message: ServerMessage | undefined): void {
    if (message?.type === 'OPEN') {
      this.features = message.payload;
      this.answersHeartbeats = this.features !== undefined;
      this.open();
      if (!this.features) this.sendHeartbeat();
    } else if (message?.type === 'ID-TAKEN') {
      this.isTaken = true;
      this.firstAnswer.resolve(false);
    } else if (message?.type === 'ERROR') {
      const refusal = unreachable(this.server.url, `${message.payload?.msg}`, message.payload?.status);
      this.lose(refusal);
      this.emit('refused', refusal);
    } else if (message?.type === 'CANDIDATE' && message.src === this.id) {
      this.answersHeartbeats = true;
      this.open();
    } else if (message) {
      this.emit('message', message);
    }
  }

  private open(): void {
    if (this.isOnline) return;
    this.isOnline = true;
    this.isTaken = false;
    this.opening = undefined;
    this.backoff.reset();
    abandon(this.silentSocket);
    this.silentSocket = undefined;
    this.keepRequesting(this.standingRequest);
    this.firstAnswer.resolve(true);
    this.emit('open', undefined);
  }
}
