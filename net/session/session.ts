import type { Snapshot } from '../../core/base/state/snapshot.ts';
import { requireInteger } from '../../core/base/support/checks.ts';
import { show } from '../../core/base/support/errors.ts';
import { warnOfUnknownOptions } from '../../core/base/support/options.ts';
import { requireCommand } from '../../core/simulation/game/commands.ts';
import type { SettingsOption } from '../../core/simulation/game/settings.ts';
import { AutoDelay } from '../mesh/auto-delay.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { slotsIn } from '../mesh/slots.ts';
import { keepPace } from '../mesh/time-sync.ts';
import { PEER_OPTIONS, SESSION_OPTIONS } from '../peer/options.ts';
import { createNonce } from '../protocol/packet-checksum.ts';
import { CommandOutbox } from '../timeline/command-outbox.ts';
import { LocalInputs, type ReadInput } from '../timeline/local-inputs.ts';
import { MAX_ABSENCE_MS, NOTICEABLE_WAIT_MS } from '../tuning/intervals.ts';
import { DEFAULT_DELAY, DEFAULT_WINDOW, MAX_INPUT_DELAY, MAX_WINDOW } from '../tuning/limits.ts';
import { Membership } from './membership.ts';
import { PeerBase } from './peer-base.ts';
import type { Session, SessionOptions, SessionStats, SessionStatus } from './session-types.ts';

/** On each update it receives, rolls back, steps, confirms, sends, and tells listeners. */
class RollbackSession<State, Input> extends PeerBase<State, Input> implements Session<State, Input> {
  inputDelay = DEFAULT_DELAY;
  predictionWindow = DEFAULT_WINDOW;
  readonly #membership: Membership<State, Input>;
  readonly #outbox = new CommandOutbox();
  readonly #balanceDelays: boolean;
  #autoDelay: AutoDelay | undefined;
  #final: Snapshot<State>;
  /** The mesh in which this peer has begun to play. */
  #playing: { readonly mesh: Mesh<State, Input>; readonly local: LocalInputs<Input> } | undefined;
  readonly #totals = { rollbacks: 0, rollbackDepth: 0, resimulatedSteps: 0, waits: 0, waitedMs: 0 };

  constructor(options: SessionOptions<State, Input>) {
    super(options);
    this.setInputDelay(options.inputDelay ?? DEFAULT_DELAY);
    this.setPredictionWindow(options.predictionWindow ?? DEFAULT_WINDOW);
    this.#balanceDelays = options.balanceDelays ?? false;
    this.#final = this.confirmedSnapshot;
    this.#membership = new Membership(this.context, options);
  }

  get status(): SessionStatus {
    if (this.closed) return 'closed';
    if (this.refusal) return 'refused';
    if (!this.#playing) return this.#membership.mesh ? 'connecting' : 'joining';
    if (this.context.now - (this.context.waitingSince ?? Infinity) < NOTICEABLE_WAIT_MS) return 'playing';
    const { links, leavers } = this.#playing.mesh.roster;
    return [...links, ...leavers].some((link) => link.interrupted) ? 'interrupted' : 'waiting';
  }

  get players(): readonly (string | null)[] {
    const seats = this.#membership.mesh?.roster.seats;
    return seats?.map((seat) => (seat.token ? seat.id : null)) ?? [...this.context.options.players];
  }

  get localPlayers(): readonly number[] {
    return slotsIn(this.#membership.mesh?.roster.ownSlots ?? 0);
  }

  get rejoinKey(): string {
    return this.#membership.rejoinKey;
  }

  get finalFrame(): number {
    return this.#final.frame;
  }

  get finalState(): State {
    return this.#final.state;
  }

  command(data: unknown, player?: number): void {
    if (this.closed || this.refusal) throw new Error(`a session that is ${this.status} takes no command`);
    if (player !== undefined && !this.localPlayers.includes(player))
      throw new RangeError(`a command's player must be one of localPlayers, not ${show(player)}`);
    this.#outbox.add({ id: createNonce(), data: requireCommand(this.game, data), player });
  }

  setInputDelay(frames: number | 'auto'): void {
    if (frames === 'auto') {
      this.#autoDelay ??= new AutoDelay(this.game.rate);
    } else {
      this.inputDelay = requireInteger('inputDelay, unless "auto",', frames, 0, MAX_INPUT_DELAY);
      this.#autoDelay = undefined;
    }
  }

  setPredictionWindow(frames: number): void {
    this.predictionWindow = requireInteger('predictionWindow', frames, 0, MAX_WINDOW);
  }

  stats(): SessionStats {
    return {
      ...this.#totals,
      peers: this.#membership.mesh?.roster.links.map((link) => link.stats(this.context)) ?? [],
      pace: this.pace.speed,
      slow: this.context.budget.isSlow,
      download: this.context.downloadProgress,
      spectators: this.#membership.joinServer.clients('spectator').length,
      rejected: { ...this.context.rejected },
    };
  }

  close(): void {
    if (this.closed) return;
    const membership = this.#membership;
    this.closed = true;
    membership.leave();
    // Nothing can change this peer's match now, unless it was about to give it up for another group's.
    if (membership.mesh && !membership.isJoining && this.confirmedFrame > this.finalFrame)
      this.#finalise(this.confirmedSnapshot);
    this.context.events.flush();
  }

  update(nowMs: number, readInput: ReadInput<Input>, hasTime?: () => boolean): void {
    if (typeof readInput !== 'function')
      throw new TypeError(`update needs a function that reads an input, not ${show(readInput)}`);
    if (this.closed) return;
    const { context } = this;
    const membership = this.#membership;
    const elapsed = context.tick(nowMs, hasTime);
    context.slackFrames = this.inputDelay + this.predictionWindow;
    this.#totals.rollbackDepth = 0;
    try {
      context.drain((from, packet) => membership.receive(from, packet));
      membership.update(elapsed);
      if (membership.mesh?.roster.started) this.#play(membership.mesh, elapsed, readInput);
    } finally {
      // Even if the game has thrown, the others still get this peer's inputs and listeners their events.
      if (membership.mesh && !this.closed) this.#send(membership.mesh, elapsed);
      context.events.flush();
    }
  }

  get #balancedDelay(): number | undefined {
    return this.#balanceDelays ? this.inputDelay : undefined;
  }

  #send(mesh: Mesh<State, Input>, elapsed: number): void {
    const { budget, uploads, now } = this.context;
    mesh.send({ clock: this.pace.clock, slow: budget.isSlow, balancedDelay: this.#balancedDelay }, elapsed);
    // After the inputs, so that they are ahead of it in the uplink's queue.
    uploads.update(now, elapsed, mesh.roster.uplinkDelayMs);
    const { agreed, roster } = mesh;
    // Any group that forms from here on has this frame, unless a missing player has gone on without it.
    if (agreed && agreed.frame > this.finalFrame && roster.missing.length === 0) this.#finalise(agreed);
  }

  #finalise(snapshot: Snapshot<State>): void {
    this.#final = snapshot;
    this.context.events.post('final', { frame: snapshot.frame, state: snapshot.state });
  }

  #play(mesh: Mesh<State, Input>, elapsed: number, readInput: ReadInput<Input>): void {
    const { context, pace } = this;
    const { budget } = context;
    const membership = this.#membership;
    const { links } = mesh.roster;
    const continues = this.#playing?.mesh === mesh;
    const local = continues && this.#playing ? this.#playing.local : this.#startPlaying(mesh);
    const played = !continues ? 0 : links.length > 0 ? Math.min(elapsed, MAX_ABSENCE_MS) : elapsed;
    const due = Math.min(pace.advance(played, this.frame), context.maxSteps);
    if (this.#autoDelay)
      this.inputDelay = this.#autoDelay.next(this.inputDelay, links, this.predictionWindow, context.now);
    // It stays set if the game throws.
    membership.isGameFailing = true;
    budget.grantStep();
    // A rollback that is not finished has used the budget up, so no step follows it.
    this.#rollback(mesh);
    const taken = this.#step(mesh, local, due, readInput);
    membership.isGameFailing = false;
    if (budget.isSlow) pace.forgiveDebt(this.frame);
    const isJoining = this.frame + this.inputDelay < local.firstFrame;
    keepPace(pace, links, { balancedDelay: this.#balancedDelay, isJoining }, context.now, elapsed);
    // Last, so that a wait takes back a leap. Otherwise two peers that are held up would leap after each other's clocks.
    this.#noteWait(mesh, taken, taken < due && !budget.ranOut, elapsed);
  }

  #startPlaying(mesh: Mesh<State, Input>): LocalInputs<Input> {
    const { events, timeline } = this.context;
    if (!this.#playing) events.post('started', { frame: this.frame });
    this.#playing = { mesh, local: new LocalInputs(slotsIn(mesh.roster.ownSlots), timeline.queues, this.#outbox) };
    this.context.waitingSince = undefined;
    this.pace.reset(this.frame);
    return this.#playing.local;
  }

  #rollback(mesh: Mesh<State, Input>): void {
    const correction = this.context.timeline.rollback(this.context.budget);
    if (!correction) return;
    this.#totals.rollbacks++;
    this.#totals.rollbackDepth = correction.depth;
    this.#totals.resimulatedSteps += correction.depth;
    for (const link of mesh.roster.links) {
      if (!(link.mask & correction.slots)) continue;
      link.totals.rollbacks++;
      link.totals.rollbackDepth = correction.depth;
    }
  }

  /** Takes the steps that are due and that the window and the budget allow, and returns how many. */
  #step(mesh: Mesh<State, Input>, local: LocalInputs<Input>, due: number, readInput: ReadInput<Input>): number {
    const { timeline, budget } = this.context;
    const limit = mesh.agreement.confirmLimit;
    timeline.confirm(Math.min(timeline.known, limit));
    if (due <= 0) local.read(readInput, this.frame + this.inputDelay);
    let taken = 0;
    for (; taken < due; taken++) {
      local.read(readInput, this.frame + this.inputDelay);
      if (!budget.tryStep()) break;
      // A frame that has been waiting has sent its input already.
      const wasWaiting = taken === 0 && this.context.isWaiting;
      if (!wasWaiting) local.commit(this.frame + this.inputDelay);
      const settled = Math.min(timeline.known, limit);
      if (this.frame >= settled + this.predictionWindow) break;
      timeline.step();
      timeline.confirm(settled);
    }
    return taken;
  }

  #noteWait(mesh: Mesh<State, Input>, taken: number, lacksInput: boolean, elapsed: number): void {
    if (this.context.isWaiting) this.#totals.waitedMs += elapsed;
    if (taken > 0) this.context.waitingSince = undefined;
    if (!lacksInput) return;
    this.pace.hold(this.frame);
    if (this.context.isWaiting) return;
    this.context.waitingSince = this.context.now;
    this.#totals.waits++;
    for (const link of mesh.roster.laggards()) link.totals.waits++;
  }
}

/** Creates this peer's part in an online match. Nothing is sent or stepped until `update` is called. */
export function createSession<State, Input, Settings = unknown, Command = unknown>(
  options: SessionOptions<State, Input, Settings, Command> & SettingsOption<NoInfer<Settings>>,
): Session<State, Input, Command> {
  warnOfUnknownOptions<SessionOptions<State, Input>>('createSession', options, [...PEER_OPTIONS, ...SESSION_OPTIONS]);
  return new RollbackSession<State, Input>(options);
}
