import type { EventNotice, GameEvent } from '../../core/game/events.ts';
import { diffValues } from '../../core/state/difference.ts';

interface Entry {
  readonly notice: EventNotice;
  /** Whether the newest simulation of its frame emitted it. */
  stands: boolean;
}

/**
 * Announces each event once, however often its frame is simulated. The verdict waits until the frame is confirmed,
 * since one rollback may take an event away and the next bring it back.
 */
export class EventLedger {
  readonly #frames = new Map<number, Entry[]>();
  readonly #tell: (notice: EventNotice) => void;
  #nextId = 0;

  constructor(tell: (notice: EventNotice) => void) {
    this.#tell = tell;
  }

  simulated(frame: number, events: readonly GameEvent[]): void {
    if (events.length === 0 && !this.#frames.has(frame)) return;
    const entries = this.#frames.get(frame) ?? [];
    const unmatched = new Set(entries);
    for (const entry of entries) entry.stands = false;
    for (const event of events) {
      const known = takeSame(unmatched, event);
      if (known) {
        known.stands = true;
      } else {
        const notice: EventNotice = { ...event, id: this.#nextId++, status: 'predicted' };
        entries.push({ notice, stands: true });
        this.#tell(notice);
      }
    }
    this.#frames.set(frame, entries);
  }

  confirm(frame: number): void {
    const entries = this.#frames.get(frame);
    if (!entries) return;
    this.#frames.delete(frame);
    for (const { notice, stands } of entries) this.#tell({ ...notice, status: stands ? 'confirmed' : 'cancelled' });
  }

  cancelAll(): void {
    for (const frame of this.#frames.keys()) {
      this.simulated(frame, []);
      this.confirm(frame);
    }
  }
}

function takeSame(entries: Set<Entry>, { name, data }: GameEvent): Entry | undefined {
  for (const entry of entries) {
    if (entry.notice.name !== name || diffValues('', entry.notice.data, data).length > 0) continue;
    entries.delete(entry);
    return entry;
  }
  return undefined;
}
