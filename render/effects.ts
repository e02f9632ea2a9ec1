import { diffValues } from '../core/base/state/difference.ts';
import type { EventNotice, EventType } from '../core/simulation/game/events.ts';

/** What effects read of a match. Every session, simulation and replay player has it. */
export interface EffectMatch {
  readonly frame: number;
  readonly game: { readonly rate: number };
  on(name: 'event', listener: (notice: EventNotice) => void): () => void;
}

/** When an effect plays. */
export interface EffectOptions<Data> {
  /** `predicted` (the default) plays at once. `confirmed` waits, for what can't be taken back, such as "K.O.". */
  readonly when?: 'predicted' | 'confirmed';
  /** Says which events are the same one after a rollback has changed their data. Default: all of the data. */
  readonly identity?: (data: Data) => unknown;
  /** An event older than this is skipped, as when catching up. Default 0.5, or no limit with `confirmed`. */
  readonly maxLateSeconds?: number;
}

/** Starts an effect whose event happened `lateSeconds` ago. If it returns a function, that stops the effect. */
export type EffectPlayer<Data> = (data: Data, lateSeconds: number) => unknown;

interface Playing<Data> {
  readonly notice: EventNotice<Data>;
  readonly stop: unknown;
}

/** A rollback seldom moves an event by more than the default prediction window. */
const SAME_EVENT_FRAMES = 8;
/** No rollback is this long, and an effect this late no longer matches what is on the screen. */
const DEFAULT_MAX_LATE_SECONDS = 0.5;

/**
 * Plays a sound or particles once for each event of one kind, and stops the effect if the event is cancelled. If a
 * rollback only moves the event by a few frames, the effect plays on. Returns the function that stops listening.
 */
export function playEffects<Data = unknown>(
  match: EffectMatch,
  type: EventType<Data> | string,
  play: EffectPlayer<Data>,
  options: EffectOptions<Data> = {},
): () => void {
  const { when = 'predicted', identity = (data: Data): unknown => data } = options;
  const { maxLateSeconds = when === 'confirmed' ? Infinity : DEFAULT_MAX_LATE_SECONDS } = options;
  const name = typeof type === 'string' ? type : type.name;
  const unconfirmed = new Map<number, Playing<Data>>();
  const fresh = new Map<number, EventNotice<Data>>();
  const cancelled: Playing<Data>[] = [];
  let scheduled = false;

  const isSame = (a: EventNotice<Data>, b: EventNotice<Data>): boolean =>
    Math.abs(a.frame - b.frame) <= SAME_EVENT_FRAMES && diffValues('', identity(a.data), identity(b.data)).length === 0;

  const start = (notice: EventNotice<Data>): unknown => {
    const moved = cancelled.findIndex((old) => isSame(old.notice, notice));
    if (moved >= 0) return cancelled.splice(moved, 1)[0].stop;
    const lateSeconds = Math.max(0, match.frame - 1 - notice.frame) / match.game.rate;
    return lateSeconds <= maxLateSeconds ? play(notice.data, lateSeconds) : undefined;
  };

  // This runs after the match's update. By then a moved event has been both cancelled and predicted again.
  const flush = (): void => {
    scheduled = false;
    for (const [id, notice] of fresh) {
      fresh.delete(id);
      const stop = start(notice);
      if (notice.status === 'predicted') unconfirmed.set(id, { notice, stop });
    }
    for (const { stop } of cancelled.splice(0)) if (typeof stop === 'function') stop();
  };

  const stopListening = match.on('event', (notice) => {
    if (notice.name !== name) return;
    const { id, status } = notice;
    const playing = unconfirmed.get(id);
    unconfirmed.delete(id);
    if (status === 'cancelled') {
      fresh.delete(id);
      if (playing) cancelled.push(playing);
    } else if (status === when || fresh.has(id)) fresh.set(id, notice as EventNotice<Data>);
    if (!scheduled) queueMicrotask(flush);
    scheduled = true;
  });
  return () => {
    stopListening();
    fresh.clear();
  };
}
