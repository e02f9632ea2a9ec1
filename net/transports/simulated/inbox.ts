import type { Lane, Received } from '../transport.ts';
import type { AccessLink } from './access-link.ts';

export interface Parcel {
  readonly message: Received;
  readonly lane: Lane;
  /** Where to count it if the downlink drops it. */
  readonly traffic: { lost: number };
  /** When it reaches the downlink and, once it has, when it is through. */
  due: number;
}

/** Keeps memory flat when an endpoint stops reading. It is 10 seconds of a full match. */
export const MAX_QUEUED = 4096;

const NOTHING: readonly Received[] = [];

/** The packets on their way to one endpoint. */
export class Inbox {
  private readonly access: AccessLink;
  /** Those that have yet to reach its downlink, and those that have. Each list is in order of `due`. */
  private readonly travelling: Parcel[] = [];
  private readonly queued: Parcel[] = [];

  constructor(access: AccessLink) {
    this.access = access;
  }

  add(parcel: Parcel): void {
    const { travelling, queued } = this;
    if (travelling.length + queued.length >= MAX_QUEUED && !dropStalest(queued) && !dropStalest(travelling)) return;
    // Packets come nearly in order, so the place is at or near the end.
    let place = travelling.length;
    for (; place > 0 && travelling[place - 1].due > parcel.due; place--) travelling[place] = travelling[place - 1];
    travelling[place] = parcel;
  }

  /** Puts what has reached the downlink by now into its queue. */
  advance(now: number): void {
    const { travelling } = this;
    while (travelling.length > 0 && travelling[0].due <= now) {
      const parcel = travelling.shift() as Parcel;
      const through = this.access.pass('down', parcel.due, parcel.message.data.length, parcel.lane);
      if (through === undefined) {
        parcel.traffic.lost++;
      } else {
        parcel.due = through;
        this.queued.push(parcel);
      }
    }
  }

  take(now: number): readonly Received[] {
    this.advance(now);
    const { queued } = this;
    if (queued.length === 0 || queued[0].due > now) return NOTHING;
    const arrived: Received[] = [];
    while (queued.length > 0 && queued[0].due <= now) arrived.push((queued.shift() as Parcel).message);
    return arrived;
  }
}

function dropStalest(parcels: Parcel[]): boolean {
  const stalest = parcels.findIndex((parcel) => parcel.lane === 'unreliable');
  if (stalest >= 0) parcels.splice(stalest, 1);
  return stalest >= 0;
}
