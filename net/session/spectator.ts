import { requireFlag, requireInteger } from '../../core/base/support/checks.ts';
import { warnOfUnknownOptions } from '../../core/base/support/options.ts';
import type { SettingsOption } from '../../core/simulation/game/settings.ts';
import { Contacts } from '../joining/contacts.ts';
import { JoinClient } from '../joining/join-client.ts';
import { JoinServer } from '../joining/join-server.ts';
import type { Source } from '../joining/source.ts';
import { desyncReport } from '../mesh/desync-report.ts';
import { PEER_OPTIONS, requireIds } from '../peer/options.ts';
import { openMessage } from '../protocol/messages.ts';
import { createNonce } from '../protocol/packet-checksum.ts';
import { refusal, timeoutRefusal } from '../protocol/terms.ts';
import { PlaybackBuffer } from '../spectating/playback-buffer.ts';
import { SourceSearch } from '../spectating/source-search.ts';
import { SpectatorFollower } from '../spectating/spectator-follower.ts';
import { MAX_HOPS } from '../tuning/limits.ts';
import { PeerBase } from './peer-base.ts';
import type { Refusal, SessionStats, SessionStatus, Spectator, SpectatorOptions } from './session-types.ts';

class SpectatorSession<State, Input> extends PeerBase<State, Input> implements Spectator<State, Input> {
  ended = false;
  readonly #buffer: PlaybackBuffer;
  readonly #follower: SpectatorFollower<State, Input>;
  readonly #search: SourceSearch<State, Input>;
  readonly #joinServer: JoinServer<State, Input>;
  #hasStarted = false;
  #interrupted = false;
  #waiting = false;
  readonly #totals = { waits: 0, waitedMs: 0 };

  constructor(options: SpectatorOptions<State, Input>) {
    super(options);
    const { context } = this;
    this.#buffer = new PlaybackBuffer(requireInteger('bufferFrames', options.bufferFrames ?? 12, 0, 300));
    const contacts = new Contacts(options.transport.id, [...requireIds('via', options.via), ...options.players]);
    this.#follower = new SpectatorFollower(context, context.timeline);
    if (requireFlag('fromStart', options.fromStart ?? false)) this.#follower.followFromStart();
    this.#search = new SourceSearch(context, new JoinClient(context, contacts, createNonce()), this.#follower);
    this.#joinServer = new JoinServer(context, () => {
      const { players, hops, hasLastInputs } = this.#search;
      return { players, head: context.timeline.known, hops, isOver: hasLastInputs };
    });
  }

  get status(): SessionStatus {
    if (this.closed || this.ended) return 'closed';
    if (this.refusal) return 'refused';
    if (!this.#hasStarted) return 'connecting';
    if (this.#interrupted) return 'interrupted';
    return this.#waiting ? 'waiting' : 'playing';
  }

  get source(): string | undefined {
    return this.#hasStarted ? this.#follower.source?.id : undefined;
  }

  get framesBehind(): number {
    return Math.max(0, this.#follower.head - this.frame);
  }

  stats(): SessionStats {
    return {
      ...this.#totals,
      peers: [],
      rollbacks: 0,
      rollbackDepth: 0,
      resimulatedSteps: 0,
      pace: this.pace.speed,
      slow: this.context.budget.isSlow,
      download: this.context.downloadProgress,
      spectators: this.#joinServer.clients('spectator').length,
      rejected: { ...this.context.rejected },
    };
  }

  close(): void {
    if (!this.closed) this.#leave();
    this.closed = true;
  }

  update(nowMs: number, _readInput?: unknown, hasTime?: () => boolean): void {
    if (this.closed || this.refusal) return;
    const { context } = this;
    const elapsed = context.tick(nowMs, hasTime);
    try {
      context.drain((from, packet) => this.#receive(from, packet));
      this.#findSource();
      const { source } = this.#follower;
      if (!source || this.refusal) return;
      this.#follow(source);
      if (this.refusal) return;
      if (this.#hasStarted) this.#play(source, elapsed);
      this.#noteEnd();
      if (this.#hasStarted) this.#noteSilence(source);
      context.uploads.update(context.now, elapsed, 0);
    } finally {
      context.events.flush();
    }
  }

  #receive(from: string, packet: Uint8Array): boolean {
    if (this.#search.receive(from, packet) || this.#joinServer.receive(from, packet)) return true;
    const message = openMessage(packet);
    if (message?.kind !== 'hello') return false;
    this.#search.client.receiveHello(from, message);
    const canServe = !this.#follower.needsSnapshot && this.#search.hops < MAX_HOPS - 1;
    if (canServe && from !== this.#follower.source?.id) this.#joinServer.receiveHello(from, message);
    return true;
  }

  #findSource(): void {
    const { now, connectTimeoutMs, options } = this.context;
    const servedAt = this.#follower.source?.heardAt ?? 0;
    const isLate = !this.#hasStarted && !this.ended && now - servedAt > connectTimeoutMs;
    this.#refuse(this.#search.update() ?? (isLate ? timeoutRefusal(options.transport.id) : undefined));
  }

  #refuse(refusal: Refusal | undefined): void {
    if (!refusal) return;
    this.#leave();
    this.context.refuse(refusal);
  }

  #leave(): void {
    this.#search.close();
    this.#joinServer.close(this.#search.isMatchOver ? [] : this.#search.players);
  }

  #follow(source: Source): void {
    const { isFromStart, needsSnapshot, head } = this.#follower;
    if (isFromStart && needsSnapshot) {
      const cause = `has a match that does not follow from its inputs at frame ${this.frame}, or no longer has them`;
      this.#refuse(refusal(source.id, 'snapshot', cause));
      return;
    }
    const result = this.#follower.update(source);
    if (result.status === 'stalled' || result.status === 'unusable') this.#search.dropSource();
    if (result.status === 'unusable') this.#refuse(this.#search.client.rejectSource(source.id, result.error));
    if (result.status === 'loaded' || (isFromStart && !this.#hasStarted && head > 0)) this.#startPlaying();
  }

  #startPlaying(): void {
    if (!this.#hasStarted) this.context.events.post('started', { frame: this.frame });
    this.#hasStarted = true;
    this.#buffer.reset();
    this.pace.reset(this.frame);
  }

  #play(source: Source, elapsed: number): void {
    const { pace } = this;
    const totals = this.#totals;
    const { timeline, maxSteps, budget, events } = this.context;
    pace.speed = this.#buffer.speed(this.framesBehind, this.#search.isMatchOver, elapsed);
    const due = Math.min(pace.advance(elapsed, this.frame), maxSteps);
    const ready = Math.min(due, timeline.known - this.frame);
    for (let step = 0; step < ready && budget.tryStep(); step++) {
      this.#follower.step();
      if (this.#follower.check()) events.post('desync', desyncReport(source.id, this.frame, []));
    }
    if (this.#waiting) totals.waitedMs += elapsed;
    else if (ready < due) totals.waits++;
    if (due > 0) this.#waiting = ready < due;
    if (this.#waiting || budget.ranOut) pace.clock = Math.min(pace.clock, this.frame + 1);
  }

  #noteEnd(): void {
    const { timeline, events } = this.context;
    // A referee that has lost the match's thread is about to be refused, and has no end to report.
    const isLost = this.#follower.isFromStart && this.#follower.needsSnapshot;
    const ended = !isLost && this.#search.hasLastInputs && this.frame >= timeline.known;
    if (ended && !this.ended) events.post('ended', { frame: this.frame });
    this.ended = ended;
  }

  #noteSilence({ id, heardAt }: Source): void {
    const { now, interruptAfterMs, events } = this.context;
    const isSilent = now - heardAt > interruptAfterMs && !this.#search.isMatchOver;
    if (isSilent === this.#interrupted) return;
    // A match that turns out to be over has not resumed.
    if (!this.#search.isMatchOver) events.post(isSilent ? 'interrupted' : 'resumed', { peer: id, players: [] });
    this.#interrupted = isSilent;
  }
}

/** Creates a spectator, which may arrive at any time. Nothing is sent or stepped until `update` is called. */
export function createSpectator<State, Input, Settings = unknown>(
  options: SpectatorOptions<State, Input, Settings> & SettingsOption<NoInfer<Settings>>,
): Spectator<State, Input> {
  warnOfUnknownOptions<SpectatorOptions<State, Input>>('createSpectator', options, [
    ...PEER_OPTIONS,
    'via',
    'bufferFrames',
    'fromStart',
  ]);
  return new SpectatorSession<State, Input>(options);
}
