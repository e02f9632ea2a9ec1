import { diffValues } from '../../core/base/state/difference.ts';
import type { EventNotice, GameEvent } from '../../core/simulation/game/events.ts';
import type { EventQueue } from '../peer/event-queue.ts';

function isSame(one: GameEvent, other: GameEvent): boolean {
  return one.name === other.name && diffValues('', one.data, other.data).length === 0;
}

/**
 * Announces each event once, however often its frame is simulated. The verdict waits until the frame is confirmed,
 * since one rollback may take an event away and the next bring it back.
 */
export class EventLedger<State, Input> {
  readonly #events: EventQueue<State, Input>;
  /** For each frame, every event announced so far, with the verdict that it would get now. */
  readonly #frames = new Map<number, EventNotice[]>();
  #nextId = 0;

  constructor(events: EventQueue<State, Input>) {
    this.#events = events;
  }

  /** Records what the newest simulation of a frame emitted. */
  record(frame: number, events: readonly GameEvent[]): void {
    if (events.length === 0 && !this.#frames.has(frame)) return;
    const before = this.#frames.get(frame) ?? [];
    const notices = before.map((notice): EventNotice => ({ ...notice, status: 'cancelled' }));
    for (const event of events) {
      let index = notices.findIndex((notice) => notice.status === 'cancelled' && isSame(notice, event));
      if (index < 0) {
        index = notices.push({ ...event, id: this.#nextId++, status: 'predicted' }) - 1;
        this.#events.post('event', notices[index]);
      }
      notices[index] = { ...notices[index], status: 'confirmed' };
    }
    before.forEach(({ id, status }, index) => {
      if (notices[index].status !== status) this.#events.post('revised', { id, withdrawn: status === 'confirmed' });
    });
    this.#frames.set(frame, notices);
  }

  confirm(frame: number): void {
    for (const notice of this.#frames.get(frame) ?? []) this.#events.post('event', notice);
    this.#frames.delete(frame);
  }

  /** Cancels every event that has no verdict yet. */
  cancelAll(): void {
    for (const notice of [...this.#frames.values()].flat())
      this.#events.post('event', { ...notice, status: 'cancelled' });
    this.#frames.clear();
  }
}
