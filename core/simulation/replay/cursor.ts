import { decodeSnapshot, type Snapshot, snapshotChecksum } from '../../base/state/snapshot.ts';
import { show } from '../../base/support/errors.ts';
import { advance, firstSnapshot } from '../game/advance.ts';
import { acceptsCommand } from '../game/commands.ts';
import type { GameEvent } from '../game/events.ts';
import type { Game } from '../game/game.ts';
import type { ConfirmedStep } from '../game/match.ts';
import { decodeReplay, type ReplayInfo } from './file.ts';
import { headerFor, type ReplayHeader, type Segment, stepAt } from './recording.ts';
import type { StoredSegment } from './stored-segment.ts';

/** The first recorded checksum that playback did not reproduce. */
export interface ReplayMismatch {
  readonly frame: number;
  /** The last frame before it whose checksum agreed, or null if the very first state differs. */
  readonly lastAgreedFrame: number | null;
  readonly recorded: number;
  readonly computed: number;
  /** Says where it differs, and where to read about the causes. */
  readonly message: string;
}

function describeMismatch(frame: number, lastAgreedFrame: number | null): string {
  const since =
    lastAgreedFrame === null ? ', before any step' : `; frame ${lastAgreedFrame} was the last checksum to agree`;
  return `differs at frame ${frame}${since}. If the game's rules have not changed, an update of Tickback may have corrected a result: see tickback/docs/upgrading.md`;
}

function headerMismatch(recorded: ReplayHeader, ours: ReplayHeader): string | undefined {
  if (recorded.gameId !== ours.gameId)
    return `the replay is of game ${show(recorded.gameId)}, not ${show(ours.gameId)}`;
  const labels = {
    rate: 'rate',
    buttons: 'buttons',
    axes: 'axes',
    fields: 'fields',
    rigHashes: 'definitions',
  } as const;
  for (const key of ['rate', 'buttons', 'axes', 'fields', 'rigHashes'] as const) {
    const [theirs, own] = [JSON.stringify(recorded[key] ?? []), JSON.stringify(ours[key] ?? [])];
    if (theirs !== own)
      return `the replay of ${show(ours.gameId)} was recorded with ${labels[key]} ${theirs}, but this build has ${own}`;
  }
  return undefined;
}

/** A place in a replay, which can move on by one step and checks each checksum that it passes. */
export class ReplayCursor<State, Input> {
  readonly info: ReplayInfo;
  readonly segments: readonly StoredSegment<Input>[];
  /** The index of the segment that `snapshot` is in. */
  segment = 0;
  snapshot: Snapshot<State>;
  mismatch: ReplayMismatch | null = null;
  private readonly game: Game<State, Input>;
  /** The steps that were last decoded. */
  private steps: Segment<Input> | undefined;
  private lastAgreedFrame: number | null = null;

  constructor(game: Game<State, Input>, replay: Uint8Array | ArrayBuffer) {
    ({ info: this.info, segments: this.segments } = decodeReplay<Input>(replay));
    const reason = headerMismatch(this.info, headerFor(game, this.info.seed, this.info.players, undefined));
    if (reason) throw new Error(reason);
    this.game = game;
    this.snapshot = this.enter(0);
  }

  get ended(): boolean {
    return this.segment === this.segments.length - 1 && this.snapshot.frame >= this.info.lastFrame;
  }

  /** Moves to the start of a segment. */
  enter(segment: number): Snapshot<State> {
    const { snapshot, start, checksum } = this.segments[segment];
    const first = snapshot
      ? decodeSnapshot<State>(snapshot)
      : firstSnapshot(this.game, this.info.players, this.info.seed, this.info.settings);
    this.segment = segment;
    this.snapshot = { ...first, frame: start };
    this.check(checksum);
    return this.snapshot;
  }

  /** Takes the next step. At the end of a segment it enters the next one instead, and returns nothing. */
  next(events: GameEvent[]): ConfirmedStep<State, Input> | undefined {
    const segment = this.segments[this.segment];
    const { frame } = this.snapshot;
    if (frame >= segment.end) {
      this.enter(this.segment + 1);
      return undefined;
    }
    if (!this.steps || frame < this.steps.start || frame >= this.steps.end) this.steps = segment.stepsAround(frame);
    const recorded = stepAt(this.steps, frame);
    const step = { ...recorded, commands: recorded.commands.filter(({ data }) => acceptsCommand(this.game, data)) };
    this.snapshot = advance(this.game, this.snapshot, step, events);
    this.check(this.steps.checksums.get(frame + 1));
    return { ...step, snapshot: this.snapshot };
  }

  private check(recorded: number | undefined): void {
    const { frame } = this.snapshot;
    const { lastAgreedFrame } = this;
    if (recorded === undefined || this.mismatch) return;
    const computed = snapshotChecksum(this.snapshot);
    if (computed === recorded) this.lastAgreedFrame = frame;
    else
      this.mismatch = { frame, lastAgreedFrame, recorded, computed, message: describeMismatch(frame, lastAgreedFrame) };
  }
}
