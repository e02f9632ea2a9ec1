import { diffValues } from '../../core/base/state/difference.ts';
import type { EventNotice, GameEvent } from '../../core/simulation/game/events.ts';

/**
 * Announces each event once, however often its frame is simulated. The verdict waits until the frame is confirmed,
 * since one rollback may take an event away and the next bring it back.
 */
export interface EventLedger {
  /** What the newest simulation of a frame emitted. */
  set(frame: number, events: readonly GameEvent[]): void;
  confirm(frame: number): void;
}

export function createEventLedger(tell: (notice: EventNotice) => void): EventLedger {
  /** For each frame, every event announced so far, with the verdict that it would get now. */
  const frames = new Map<number, EventNotice[]>();
  let nextId = 0;

  return {
    set(frame, events) {
      if (events.length === 0 && !frames.has(frame)) return;
      const notices = (frames.get(frame) ?? []).map((notice): EventNotice => ({ ...notice, status: 'cancelled' }));
      for (const event of events) {
        let index = notices.findIndex((notice) => notice.status === 'cancelled' && isSame(notice, event));
        if (index < 0) {
          index = notices.push({ ...event, id: nextId++, status: 'predicted' }) - 1;
          tell(notices[index]);
        }
        notices[index] = { ...notices[index], status: 'confirmed' };
      }
      frames.set(frame, notices);
    },
    confirm(frame) {
      frames.get(frame)?.forEach(tell);
      frames.delete(frame);
    },
  };
}

function isSame(one: GameEvent, other: GameEvent): boolean {
  return one.name === other.name && diffValues('', one.data, other.data).length === 0;
}
