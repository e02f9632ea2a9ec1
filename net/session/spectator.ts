import { assertValid } from '../../core/base/bytes/bits.ts';
import { decodeSnapshot, snapshotChecksum } from '../../core/base/state/snapshot.ts';
import { requireInteger } from '../../core/base/support/checks.ts';
import { MAX_PLAYERS } from '../../core/simulation/game/game.ts';
import { JoinClient } from '../joining/join-client.ts';
import { JoinServer } from '../joining/join-server.ts';
import { SourceSearch } from '../joining/source-search.ts';
import { desyncReport } from '../mesh/desync.ts';
import { requireIds } from '../peer/options.ts';
import { decodeRun } from '../protocol/input-run.ts';
import { decodeMessage, type MessageOf, openMessage } from '../protocol/messages.ts';
import { hasChecksum } from '../protocol/packet-checksum.ts';
import { timeoutRefusal } from '../protocol/terms.ts';
import { InputQueue } from '../timeline/input-queue.ts';
import { MAX_FRAME } from '../tuning/limits.ts';
import { PeerBase } from './peer-base.ts';
import type { SessionStats, SessionStatus, Spectator, SpectatorOptions } from './session-types.ts';

const POLL_INTERVAL_MS = 30;
/** A source that is silent for this long is gone, and another is tried. */
const SILENT_MS = 1500;
/** One that answers but brings nothing new may be a spectator that feeds on this one. */
const STALLED_MS = 12_000;
/** The speed changes by this much for each frame that the buffer is off, and smoothly, up to a few times as fast. */
const SPEED_PER_FRAME = 0.01;
const SLOWEST = 0.8;
const FASTEST = 4;
const BACKLOG_SMOOTHING_MS = 250;
/** The checksums that may wait for their frame. */
const MAX_CHECKS = 64;

/** The peer that a spectator polls. */
interface Source {
  readonly id: string;
  readonly nonce: number;
  heardAt: number;
  progressAt: number;
  polledAt: number;
  interrupted: boolean;
  /** Its inputs no longer lead on from this peer's state. */
  needsSnapshot: boolean;
}

class SpectatorSession<State, Input> extends PeerBase<State, Input> implements Spectator<State, Input> {
  readonly #bufferFrames: number;
  readonly #joinServer: JoinServer<State, Input>;
  readonly #checks = new Map<number, number>();
  #contacts: Set<string>;
  #joinClient: JoinClient<State, Input> | undefined;
  #source: Source | undefined;
  #head = 0;
  #backlog = 0;
  #waiting = false;
  readonly #totals = { waits: 0, waitedMs: 0 };

  constructor(options: SpectatorOptions<State, Input>) {
    super(options);
    this.#bufferFrames = requireInteger('bufferFrames', options.bufferFrames ?? 12, 0, 300);
    this.#contacts = new Set([...requireIds('via', options.via), ...options.players.filter((id) => id !== null)]);
    this.#joinServer = new JoinServer(this.context);
  }

  get status(): SessionStatus {
    if (this.closed) return 'closed';
    if (this.refusal) return 'refused';
    if (!this.#source) return 'connecting';
    if (this.#source.interrupted) return 'interrupted';
    return this.#waiting ? 'waiting' : 'playing';
  }

  get source(): string | undefined {
    return this.#source?.id;
  }

  get framesBehind(): number {
    return Math.max(0, this.#head - this.frame);
  }

  stats(): SessionStats {
    return {
      ...this.#totals,
      peers: [],
      rollbacks: 0,
      rollbackDepth: 0,
      resimulatedSteps: 0,
      pace: this.pace.speed,
      spectators: this.#joinServer.spectators().length,
      rejected: { ...this.context.rejected },
    };
  }

  close(): void {
    if (!this.closed && this.#source)
      this.context.send(this.#source.id, { kind: 'goodbye', packet: undefined }, this.#source.nonce);
    this.closed = true;
  }

  update(nowMs: number): void {
    if (this.closed || this.refusal) return;
    const elapsed = this.context.tick(nowMs);
    try {
      this.context.drain((from, packet) => this.#receive(from, packet));
      this.#findSource();
      if (this.#source) this.#poll(this.#source);
      if (this.#source) this.#play(this.#source, elapsed);
    } finally {
      this.context.events.flush();
    }
  }

  #receive(from: string, packet: Uint8Array): boolean {
    const source = this.#source;
    const joinClient = this.#joinClient;
    const joinServer = this.#joinServer;
    if (from === source?.id && hasChecksum(packet, source.nonce)) {
      const message = decodeMessage(packet);
      if (message.kind === 'feed') this.#takeFeed(source, message);
      return true;
    }
    if (joinClient?.receive(from, packet) || joinServer.receive(from, packet, this.context.timeline.known)) return true;
    const message = openMessage(packet);
    if (message?.kind !== 'hello') return false;
    joinClient?.receiveHello(from, message);
    if (source && !joinClient)
      joinServer.receiveHello(from, message, { epoch: 0, contacts: [...this.#contacts].slice(0, MAX_PLAYERS) });
    return true;
  }

  /** Looks for a source while it has none, or a bad one. */
  #findSource(): void {
    const { context } = this;
    const source = this.#source;
    const failing = source !== undefined && this.#isFailing(source);
    if (source && !failing && !source.needsSnapshot) {
      this.#joinClient = undefined;
      return;
    }
    if (!this.#joinClient) {
      if (failing) this.#contacts.delete(source.id);
      if (source) this.#contacts = new Set(failing ? [...this.#contacts, source.id] : [source.id, ...this.#contacts]);
      const search = new SourceSearch(context, this.#contacts, (data, nonce, id) => this.#load(data, nonce, id));
      this.#joinClient = new JoinClient(context, search);
    }
    const result = this.#joinClient.update();
    if (result.status === 'joined') this.#joinClient = undefined;
    else if (result.status === 'refused') context.refuse(result.refusal);
    else if (!source && context.now > context.connectTimeoutMs)
      context.refuse(timeoutRefusal(context.options.transport.id));
  }

  #isFailing({ id, heardAt, progressAt }: Source): boolean {
    const { now, options } = this.context;
    return now - heardAt > SILENT_MS || (now - progressAt > STALLED_MS && !options.players.includes(id));
  }

  #load(data: Uint8Array, nonce: number, id: string): void {
    const { timeline, events, now } = this.context;
    const snapshot = decodeSnapshot<State>(data);
    assertValid(snapshot.frame < MAX_FRAME);
    const queues = timeline.queues.map(() => Object.assign(new InputQueue(timeline.layout), { end: snapshot.frame }));
    timeline.restore(snapshot, queues);
    if (!this.#source) events.post('started', { frame: snapshot.frame });
    if (this.#source?.interrupted) events.post('resumed', { peer: id, players: [] });
    this.#source = {
      id,
      nonce,
      heardAt: now,
      progressAt: now,
      polledAt: -Infinity,
      interrupted: false,
      needsSnapshot: false,
    };
    this.#head = snapshot.frame;
    this.#backlog = 0;
    this.#checks.clear();
    this.pace.reset(snapshot.frame);
  }

  #poll(source: Source): void {
    const { context } = this;
    if (source.interrupted !== context.now - source.heardAt > context.interruptAfterMs) {
      source.interrupted = !source.interrupted;
      context.events.post(source.interrupted ? 'interrupted' : 'resumed', { peer: source.id, players: [] });
    }
    if (context.now - source.polledAt < POLL_INTERVAL_MS) return;
    source.polledAt = context.now;
    context.send(source.id, { kind: 'poll', frame: context.timeline.known }, source.nonce);
  }

  #takeFeed(source: Source, feed: MessageOf<'feed'>): void {
    const { timeline, now } = this.context;
    source.heardAt = now;
    source.needsSnapshot ||= feed.inputs.length === 0;
    if (source.needsSnapshot) return;
    const runs = feed.inputs.map((run) => decodeRun(timeline.layout, run));
    assertValid(runs.length === this.playerCount);
    const { known } = timeline;
    for (const [slot, queue] of timeline.queues.entries()) queue.extend(feed.start, runs[slot], timeline.reach);
    if (timeline.known > known) source.progressAt = now;
    this.#head = Math.max(this.#head, feed.head);
    if (feed.frame > this.frame && this.#checks.size < MAX_CHECKS) this.#checks.set(feed.frame, feed.checksum);
  }

  #play(source: Source, elapsed: number): void {
    const { pace } = this;
    const totals = this.#totals;
    const { timeline, maxSteps } = this.context;
    this.#backlog += (this.framesBehind - this.#backlog) * Math.min(1, elapsed / BACKLOG_SMOOTHING_MS);
    const excess = Math.min(this.#backlog, this.framesBehind + this.#bufferFrames) - this.#bufferFrames;
    pace.speed = Math.max(SLOWEST, Math.min(FASTEST, 1 + excess * SPEED_PER_FRAME));
    const due = Math.min(pace.advance(elapsed, this.frame), maxSteps);
    const ready = Math.min(due, timeline.known - this.frame);
    for (let step = 0; step < ready; step++) {
      timeline.step();
      timeline.confirm(Infinity);
      this.#check(source);
    }
    if (this.#waiting) totals.waitedMs += elapsed;
    else if (ready < due) totals.waits++;
    if (due > 0) this.#waiting = ready < due;
    if (this.#waiting) pace.clock = this.frame + 1;
  }

  #check(source: Source): void {
    const { timeline, events } = this.context;
    const expected = this.#checks.get(this.frame);
    this.#checks.delete(this.frame);
    if (expected === undefined || source.needsSnapshot || expected === snapshotChecksum(timeline.confirmed)) return;
    source.needsSnapshot = true;
    events.post('desync', desyncReport(source.id, this.frame, []));
  }
}

/** Creates a spectator, which may arrive at any time. Nothing is sent or stepped until `update` is called. */
export function createSpectator<State, Input>(options: SpectatorOptions<State, Input>): Spectator<State, Input> {
  return new SpectatorSession(options);
}
