import type { WebSocket } from 'ws';
import type { ServerMessage } from '../../net/wire/signalling.ts';
import type { Gate, Visit } from '../http/gate.ts';
import { Matchmaker } from '../matchmaking/matchmaker.ts';
import { RoomList } from '../matchmaking/room-list.ts';
import type { Parcel, Store } from '../store/store.ts';
import { type Monitor, Refusal } from '../support/monitor.ts';
import type { Settings } from '../support/options.ts';
import { Client, type ClientOwner, identityOf } from './client.ts';
import { parseClientMessage } from './parse.ts';
import { Relay } from './relay.ts';
import { Signals } from './signals.ts';

const SWEEP_MS = 2000;
/** A relay frame, ping or pong counts as this much of a message: 3,125 a second, several times what a match sends. */
const FRAME_WEIGHT = 0.064;
/** In a window of 10 seconds: enough to signal a full room many times over, or to overrun the relay's rate threefold. */
const MIN_WINDOW_BYTES = 4_000_000;
const WINDOW_RELAY_SECONDS = 30;
/** Well before this server's ids lapse on the store, after which another server could give a room a second host. */
const HOSTS_KEPT_MS = 10_000;
/** The WebSocket close code that asks a client to come back. */
const SERVICE_RESTART = 1012;

/** This server's connections: it registers them, and hands each message to the part that deals with it. */
export class Hub implements ClientOwner {
  /** Those that are still being admitted, or are closing, too. */
  readonly clients = new Set<Client>();
  readonly store: Store;
  readonly monitor: Monitor;
  readonly maxBytes: number;
  readonly relay: Relay;
  readonly matchmaker: Matchmaker;
  readonly roomList: RoomList;
  private readonly signals: Signals;
  private readonly settings: Settings;
  private readonly gate: Gate;
  /** Connections for which a replacement is being admitted. */
  private readonly replaced = new WeakSet<object>();
  private storeSeenAt = performance.now();
  private readonly timer = setInterval(() => this.sweep(), SWEEP_MS);

  constructor(settings: Settings, gate: Gate, store: Store, monitor: Monitor) {
    this.settings = settings;
    this.gate = gate;
    this.store = store;
    this.monitor = monitor;
    this.maxBytes = Math.max(MIN_WINDOW_BYTES, WINDOW_RELAY_SECONDS * settings.relayRate);
    this.signals = new Signals(store.ids, monitor);
    this.relay = new Relay(settings, store.ids, monitor);
    this.matchmaker = new Matchmaker(store, monitor);
    this.roomList = new RoomList(store.boards);
  }

  async accept(socket: WebSocket, visit: Visit): Promise<void> {
    // A client may send before it has OPEN. That waits in the kernel until it is known whose it is.
    socket.pause();
    let predecessor: object | undefined;
    try {
      const client = new Client(socket, identityOf(visit.query), visit.visitor, this);
      predecessor = this.predecessorOf(client);
      if (predecessor) this.replaced.add(predecessor);
      else this.checkRoom(client);
      this.add(client);
      await this.gate.admit(visit);
      if (await this.store.ids.claim(client)) this.open(client);
      else dismiss(socket, { type: 'ID-TAKEN', payload: { msg: 'ID is taken' } });
    } catch (error) {
      const { message, status } = this.gate.refusalFor(error, visit);
      dismiss(socket, { type: 'ERROR', payload: { msg: message, status } });
    }
    if (predecessor) this.replaced.delete(predecessor);
    socket.resume();
  }

  deliver(client: Client, parcel: Parcel): void {
    if (parcel.kind === 'relay') this.relay.deliver(client, parcel.room, parcel.frame);
    else if (parcel.kind === 'text') client.write(parcel.text);
    else if (this.matchmaker.remove(client)) client.send({ type: 'MATCHED', payload: parcel.assignment });
  }

  /** Asks a page to connect again, and keeps its id for it. */
  handOver(client: Client): void {
    this.store.ids.forget(client);
    client.socket.close(SERVICE_RESTART);
  }

  close(): void {
    clearInterval(this.timer);
    this.matchmaker.close();
    this.roomList.close();
    for (const client of this.clients) {
      this.store.ids.forget(client);
      client.socket.terminate();
    }
  }

  /** The dead socket that a page is replacing. One replacement at a time is let past the limits. */
  private predecessorOf({ id, secret }: Client): object | undefined {
    const old = this.store.ids.local(id);
    return old?.secret === secret && !this.replaced.has(old) ? old : undefined;
  }

  private checkRoom({ visitor }: Client): void {
    if (this.clients.size >= this.settings.maxClients)
      throw new Refusal('full', 'Server has reached its concurrent user limit');
    if (visitor.connections >= visitor.maxConnections)
      throw new Refusal('address', `this address has its most connections, ${visitor.maxConnections}`);
  }

  private add(client: Client): void {
    this.clients.add(client);
    client.visitor.connections++;
    client.socket.on('error', ({ message }) => this.monitor.cutOff('protocol', client.visitor.address, message));
    client.socket.on('close', () => {
      this.clients.delete(client);
      client.visitor.connections--;
      this.store.ids.release(client);
      for (const part of [this.relay, this.matchmaker, this.roomList]) part.remove(client);
    });
  }

  private open(client: Client): void {
    const { socket } = client;
    // It may have closed while its id was being claimed.
    if (!client.isOpen) {
      this.store.ids.release(client);
      return;
    }
    this.monitor.totals.connections++;
    const { relay, relayRate, relayOnly } = this.settings;
    const features = { relayRate: relay ? relayRate : 0, relayOnly };
    client.send({ type: 'OPEN', payload: client.isTickback ? features : undefined });
    socket.on('message', (data, isBinary) => this.receive(client, data as Buffer, isBinary));
    socket.on('pong', () => client.heard(FRAME_WEIGHT, 0));
    socket.on('ping', (data) => client.heard(1, 0) && socket.bufferedAmount === 0 && socket.pong(data));
  }

  private receive(client: Client, data: Buffer, isBinary: boolean): void {
    const { room } = client;
    const isFrame = isBinary && room !== undefined && this.settings.relay;
    if (!client.heard(isFrame ? FRAME_WEIGHT : 1, data.length)) return;
    if (isFrame) this.relay.accept(client, room, data);
    else this.receiveText(client, data.toString());
  }

  private receiveText(client: Client, text: string): void {
    const message = parseClientMessage(text);
    if (message.type === 'junk') return;
    if (message.type === 'breach') client.cutOff('protocol', message.why);
    else if (message.type === 'QUEUE') this.matchmaker.add(client, message.payload);
    else if (message.type === 'LIST') this.roomList.add(client, message.payload);
    else if (message.type !== 'HEARTBEAT') this.signals.pass(client, message);
    // The answer is how a page knows that its socket is alive.
    else if (client.isTickback) client.send(message);
  }

  private sweep(): void {
    const now = performance.now();
    if (this.store.isUp) this.storeSeenAt = now;
    const isCutOff = now - this.storeSeenAt > HOSTS_KEPT_MS;
    for (const client of this.clients) {
      if (isCutOff && client.isAlias) this.handOver(client);
      else client.checkAlive(now);
    }
    this.relay.sweep(now);
    this.gate.addresses.sweep();
  }
}

function dismiss(socket: WebSocket, message: ServerMessage): void {
  socket.send(JSON.stringify(message));
  socket.close();
}
