import type { LocalClock, TimeSample } from '../protocol/input-packet.ts';
import type { QueueDelay } from '../transfer/queue-delay.ts';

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
/** An advantage this far from the estimate is a real change, and not jitter. */
const SURPRISE_FRAMES = 4;
/** No honest peer is further off. */
const MAX_FRAMES = 1000;

/** Measures one link: its round trip, its loss, and how far this peer's clock is ahead of the other's. */
export class LinkMeter {
  roundTripMs = 0;
  jitterMs = 0;
  advantage = 0;
  /** The other peer's newest timing, and when it was taken in. */
  remote: TimeSample | undefined;
  measuredAt = -Infinity;
  /** How far the clock in that timing was ahead of this peer's. The true lag is more, by the packet's journey. */
  provenLag = 0;
  readonly #rate: number;
  readonly #queueDelay: QueueDelay;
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

  /** It hands each round trip on to `queueDelay`. */
  constructor(rate: number, queueDelay: QueueDelay) {
    this.#rate = rate;
    this.#queueDelay = queueDelay;
  }

  get loss(): number {
    return this.#expected > 0 ? Math.max(0, 1 - this.#arrived / this.#expected) : 0;
  }

  get oneWayFrames(): number {
    return (this.roundTripMs * this.#rate) / 2000;
  }

  /** The number of the next packet. */
  nextSequence(now: number): number {
    const sequence = this.#next;
    this.#sentAt[sequence] = now;
    this.#next = (sequence + 1) % SEQUENCES;
    return sequence;
  }

  /** The timing for the next packet, if one is due. */
  timing(now: number, { clock, slow, balancedDelay }: LocalClock): TimeSample | undefined {
    const heldMs = now - this.#newestAt;
    if (now - this.#timedAt < TIMING_INTERVAL_MS || heldMs > FRESH_MS) return undefined;
    this.#timedAt = now;
    return { clock, echo: this.#newest, heldMs, advantage: this.#ownView, slow, balancedDelay };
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
    if (roundTrip > -1) this.#addRoundTrip(Math.max(0, roundTrip), now);
    this.provenLag = Math.max(-MAX_FRAMES, Math.min(MAX_FRAMES, timing.clock - clock));
    const surprise = -this.provenLag - this.oneWayFrames - this.#ownView;
    this.#ownView += surprise * (Math.abs(surprise) > SURPRISE_FRAMES ? 0.5 : SMOOTHING);
    this.advantage = combineViews(this.#ownView, -timing.advantage);
    this.remote = timing;
    this.measuredAt = now;
  }

  /** Allows for a leap of this peer's clock, without waiting to measure it. */
  leap(frames: number): void {
    this.provenLag -= frames;
    this.advantage = this.#ownView = -this.provenLag - this.oneWayFrames;
  }

  #addRoundTrip(measured: number, now: number): void {
    this.#queueDelay.add(measured, now);
    const first = this.#roundTrips++ === 0;
    const sample = first ? measured : Math.min(measured, 2 * this.roundTripMs + 100);
    const weight = Math.max(SMOOTHING, 1 / this.#roundTrips);
    if (!first) this.jitterMs += (Math.abs(sample - this.roundTripMs) - this.jitterMs) * weight;
    this.roundTripMs += (sample - this.roundTripMs) * weight;
  }
}

/**
 * This peer's advantage, from its own view and the other's. Their mean cancels any error that they share, such as in the
 * round trip. Views that are far apart are out of date, and count only as far as both go.
 */
function combineViews(own: number, other: number): number {
  if (Math.abs(own - other) < SURPRISE_FRAMES) return (own + other) / 2;
  return own * other > 0 ? Math.sign(own) * Math.min(Math.abs(own), Math.abs(other)) : 0;
}
