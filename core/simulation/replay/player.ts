import type { Snapshot } from '../../base/state/snapshot.ts';
import { show } from '../../base/support/errors.ts';
import { warnOfUnknownOptions } from '../../base/support/options.ts';
import { EventAnnouncer } from '../game/announcer.ts';
import type { GameEvent } from '../game/events.ts';
import { FrameClock } from '../game/frame-clock.ts';
import type { Game } from '../game/game.ts';
import type { LiveMatch } from '../game/match.ts';
import { ReplayCursor, type ReplayMismatch } from './cursor.ts';
import type { ReplayInfo } from './file.ts';

/** A replay being played. It is updated and drawn just as a session is. */
export interface ReplayPlayer<State, Input> extends LiveMatch<State, Input> {
  readonly info: ReplayInfo;
  /** While true, `update` takes no steps. */
  paused: boolean;
  /** 1 is real time. From -64 to 64; below 0 it plays backward, with no events. */
  speed: number;
  /** Whether it stands at the last frame. */
  readonly ended: boolean;
  /** The first recorded checksum that playback has not matched, if any. Playback goes on past it. */
  readonly mismatch: ReplayMismatch | null;
  /** Moves by so many frames (default 1), paused or not. Events are heard going forward only. */
  step(frames?: number): void;
  /** Goes to a frame, or the nearest that was recorded. No events are heard on the way. */
  seek(frame: number): void;
  update(nowMs: number): void;
}

/** A snapshot is kept this often, so a seek into played frames takes at most this many steps. */
const KEYFRAME_INTERVAL = 120;
/** The limit bounds the steps that one `update` takes. */
const MAX_SPEED = 64;

/** Opens a replay. Throws, naming what differs, for one of another game, format version or set of definitions. */
export function createReplayPlayer<State, Input>(options: {
  readonly game: Game<State, Input>;
  readonly replay: Uint8Array | ArrayBuffer;
}): ReplayPlayer<State, Input> {
  warnOfUnknownOptions('createReplayPlayer', options, ['game', 'replay']);
  const { game, replay } = options;
  const cursor = new ReplayCursor(game, replay);
  const { info, segments } = cursor;
  const announcer = new EventAnnouncer<State, Input>();
  const clock = new FrameClock();
  const keyframes = segments.map((): Snapshot<State>[] => []);
  let previousState = cursor.snapshot.state;
  let speed = 1;

  function keepKeyframe(): void {
    const offset = cursor.snapshot.frame - segments[cursor.segment].start;
    if (offset % KEYFRAME_INTERVAL === 0) keyframes[cursor.segment][offset / KEYFRAME_INTERVAL] = cursor.snapshot;
  }

  function announceJump(): void {
    previousState = cursor.snapshot.state;
    announcer.emit('restored', cursor.snapshot);
  }

  function playOne(): void {
    const events: GameEvent[] = [];
    previousState = cursor.snapshot.state;
    const step = cursor.next(events);
    keepKeyframe();
    if (step) announcer.announce(step, events);
    else announceJump();
  }

  function seek(wanted: number): void {
    if (typeof wanted !== 'number' || Number.isNaN(wanted))
      throw new TypeError(`seek needs a frame, not ${show(wanted)}`);
    const segment = Math.max(0, segments.filter(({ start }) => start <= wanted).length - 1);
    const { start, end } = segments[segment];
    const frame = Math.max(start, Math.min(end, Math.floor(wanted)));
    const kept = keyframes[segment];
    const nearest = kept[Math.min(kept.length - 1, Math.floor((frame - start) / KEYFRAME_INTERVAL))];
    cursor.snapshot = nearest ?? cursor.enter(segment);
    cursor.segment = segment;
    for (keepKeyframe(); cursor.snapshot.frame < frame; keepKeyframe()) cursor.next([]);
    announceJump();
  }

  function step(frames = 1): void {
    if (frames < 0) seek(cursor.snapshot.frame + frames);
    for (let left = frames; left > 0 && !cursor.ended; left--) playOne();
  }

  keepKeyframe();
  const player: ReplayPlayer<State, Input> = {
    game,
    info,
    seed: info.seed,
    settings: info.settings,
    playerCount: info.players,
    paused: false,
    step,
    seek,
    on: (name, listener) => announcer.on(name, listener),
    get speed() {
      return speed;
    },
    set speed(value) {
      if (!(Math.abs(value) <= MAX_SPEED))
        throw new RangeError(`speed must be from -${MAX_SPEED} to ${MAX_SPEED}, not ${show(value)}`);
      speed = value;
    },
    get frame() {
      return cursor.snapshot.frame;
    },
    get state() {
      return cursor.snapshot.state;
    },
    get confirmedSnapshot() {
      return cursor.snapshot;
    },
    get previousState() {
      return previousState;
    },
    get alpha() {
      return player.paused || cursor.ended ? 1 : clock.fraction;
    },
    get ended() {
      return cursor.ended;
    },
    get mismatch() {
      return cursor.mismatch;
    },
    update(nowMs) {
      step(Math.sign(speed) * clock.stepsDue(nowMs, player.paused ? 0 : Math.abs(speed) * game.rate));
    },
  };
  return player;
}
