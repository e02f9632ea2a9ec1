import type { Received } from '../transport.ts';

interface Parcel {
  readonly message: Received;
  readonly due: number;
  readonly reliable: boolean;
}

/** Keeps memory flat when an endpoint stops reading. It is 10 seconds of a full match. */
export const MAX_QUEUED = 4096;

const NOTHING: readonly Received[] = [];

/** The packets on their way to one endpoint, in the order of their arrival. */
export class Inbox {
  private readonly parcels: Parcel[] = [];

  add(message: Received, due: number, reliable: boolean): void {
    const { parcels } = this;
    if (parcels.length >= MAX_QUEUED) {
      const stalest = parcels.findIndex((parcel) => !parcel.reliable);
      if (stalest < 0) return;
      parcels.splice(stalest, 1);
    }
    // Packets come nearly in order, so the place is at or near the end.
    let place = parcels.length;
    for (; place > 0 && parcels[place - 1].due > due; place--) parcels[place] = parcels[place - 1];
    parcels[place] = { message, due, reliable };
  }

  take(now: number): readonly Received[] {
    const { parcels } = this;
    if (parcels.length === 0 || parcels[0].due > now) return NOTHING;
    const arrived: Received[] = [];
    while (parcels.length > 0 && parcels[0].due <= now) arrived.push((parcels.shift() as Parcel).message);
    return arrived;
  }
}
