import type { TimeSample } from '../protocol/input-packet.ts';

/** Sequence numbers have 8 bits: four seconds of packets. */
const SEQUENCES = 256;
/** At 60 packets a second, 20 measurements: enough to average jitter out, at a byte and a half a packet. */
const TIMING_INTERVAL_MS = 45;
/** An older echo or advantage is not worth sending. */
const FRESH_MS = 250;
/** The weight of a new measurement. */
const SMOOTHING = 0.07;
/** The share of lost packets looks back over about 200. */
const LOSS_MEMORY = 0.995;
/** A measurement this far from the estimate is a real change, and not jitter. */
const SURPRISE_FRAMES = 4;
/** No honest peer is further off. */
const MAX_FRAMES = 1000;

/** Measures one link: its round trip, its loss, and how far this peer's clock is ahead of the other's. */
export class LinkMeter {
  roundTripMs = 0;
  jitterMs = 0;
  advantage = 0;
  /** The last advantage as measured, before any smoothing, and when. */
  lastSample = 0;
  measuredAt = -Infinity;
  readonly #rate: number;
  readonly #sentAt = new Float64Array(SEQUENCES);
  /** The advantage as this peer alone sees it. */
  #ownView = 0;
  #next = 0;
  #timedAt = -Infinity;
  #roundTrips = 0;
  #newest = SEQUENCES - 1;
  #newestAt = -Infinity;
  /** Bit `n` is set if the packet `n` before the newest has arrived. */
  #seen = 0;
  #expected = 0;
  #arrived = 0;
  #unread: TimeSample | undefined;

  constructor(rate: number) {
    this.#rate = rate;
  }

  get loss(): number {
    return this.#expected > 0 ? Math.max(0, 1 - this.#arrived / this.#expected) : 0;
  }

  /** The number of the next packet. */
  nextSequence(now: number): number {
    const sequence = this.#next;
    this.#sentAt[sequence] = now;
    this.#next = (sequence + 1) % SEQUENCES;
    return sequence;
  }

  /** The timing for the next packet, if one is due. */
  timing(now: number, clock: number): TimeSample | undefined {
    const heldMs = now - this.#newestAt;
    if (now - this.#timedAt < TIMING_INTERVAL_MS || heldMs > FRESH_MS) return undefined;
    this.#timedAt = now;
    return { clock, echo: this.#newest, heldMs, advantage: this.#ownView };
  }

  receive(sequence: number, timing: TimeSample | undefined, now: number): void {
    const ahead = (sequence - this.#newest + SEQUENCES) % SEQUENCES;
    const behind = SEQUENCES - ahead;
    if (ahead === 0) return;
    // After a silence the numbers may have gone round, so any packet counts as new.
    if (behind < SEQUENCES / 2 && now - this.#newestAt < 1000) {
      if (behind < 32 && !(this.#seen & (1 << behind))) {
        this.#seen |= 1 << behind;
        this.#arrived++;
      }
      return;
    }
    this.#seen = ahead < 32 ? (this.#seen << ahead) | 1 : 1;
    this.#expected = this.#expected * LOSS_MEMORY + ahead;
    this.#arrived = this.#arrived * LOSS_MEMORY + 1;
    this.#newest = sequence;
    this.#newestAt = now;
    // Packets that queued up behind this peer's own pause say nothing of the link.
    this.#unread = timing ?? (this.#unread && behind > SEQUENCES - 3 ? this.#unread : undefined);
  }

  /** Takes in the newest timing that has arrived in this update, if any. */
  measure(now: number, clock: number): void {
    const timing = this.#unread;
    if (!timing) return;
    this.#unread = undefined;
    const roundTrip = now - this.#sentAt[timing.echo] - timing.heldMs;
    if (roundTrip > -1) this.#addRoundTrip(Math.max(0, roundTrip));
    const sample = clock - timing.clock - (this.roundTripMs * this.#rate) / 2000;
    this.lastSample = Math.max(-MAX_FRAMES, Math.min(MAX_FRAMES, sample));
    const surprise = this.lastSample - this.#ownView;
    this.#ownView += surprise * (Math.abs(surprise) > SURPRISE_FRAMES ? 0.5 : SMOOTHING);
    // Half the difference of the two views cancels any error that they share, such as in the round trip.
    const consistent = Math.abs(this.#ownView + timing.advantage) < SURPRISE_FRAMES;
    this.advantage = consistent ? (this.#ownView - timing.advantage) / 2 : this.#ownView;
    this.measuredAt = now;
  }

  /** Allows for a leap of this peer's clock, without waiting to measure it. */
  leap(frames: number): void {
    this.advantage = this.#ownView = this.lastSample += frames;
  }

  #addRoundTrip(measured: number): void {
    const first = this.#roundTrips++ === 0;
    const sample = first ? measured : Math.min(measured, 2 * this.roundTripMs + 100);
    const weight = Math.max(SMOOTHING, 1 / this.#roundTrips);
    if (!first) this.jitterMs += (Math.abs(sample - this.roundTripMs) - this.jitterMs) * weight;
    this.roundTripMs += (sample - this.roundTripMs) * weight;
  }
}
