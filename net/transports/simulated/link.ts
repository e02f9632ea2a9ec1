import tychei from 'seedrandom/lib/tychei.js';
import type { Lane, Received } from '../transport.ts';
import type { AccessLink } from './access-link.ts';
import type { NetworkConditions } from './conditions.ts';
import { type Inbox, MAX_QUEUED } from './inbox.ts';

/** Counts of what was sent. */
export interface Traffic {
  readonly packets: number;
  readonly bytes: number;
  /** Packets that the link, or a full queue, dropped. The reliable lane sends again instead. */
  readonly lost: number;
}

/** Six frames at 60 Hz: long enough for several later packets to pass. */
const MAX_HELD_BACK_MS = 100;
/** What a sender waits, beyond a round trip, before it takes a reliable packet for lost. */
const RESEND_MARGIN_MS = 50;
/** Bounds the draws for one reliable packet when nearly everything is lost. */
const MAX_RESENDS = 100;

/** One direction between two endpoints. It has its own generator, so traffic on one link never changes another. */
export class SimulatedLink {
  readonly traffic = { unreliable: { packets: 0, bytes: 0, lost: 0 }, reliable: { packets: 0, bytes: 0, lost: 0 } };
  readonly from: string;
  readonly to: string;
  conditions: Required<NetworkConditions>;
  /** The conditions set for this link alone. */
  own: NetworkConditions = {};
  isCut = false;
  private readonly uplink: AccessLink;
  private readonly generator: { int32(): number };
  private readonly waiting: Received[] = [];
  private burstLeft = 0;
  private lastReliableDue = 0;

  constructor(seed: string, from: string, to: string, conditions: Required<NetworkConditions>, uplink: AccessLink) {
    this.from = from;
    this.to = to;
    this.conditions = conditions;
    this.uplink = uplink;
    this.generator = tychei(JSON.stringify([seed, from, to]), { state: true });
  }

  send(data: Uint8Array, lane: Lane, inbox: Inbox | undefined, now: number): void {
    const traffic = this.traffic[lane];
    traffic.packets++;
    traffic.bytes += data.length;
    if (lane === 'reliable') {
      if (this.waiting.length < MAX_QUEUED) this.waiting.push(this.copy(data));
      else traffic.lost++;
      this.flush(inbox, now);
      return;
    }
    const sentAt = this.uplink.pass('up', now, data.length, lane);
    if (sentAt === undefined || this.isCut || !inbox || this.loses()) {
      traffic.lost++;
      return;
    }
    inbox.add({ message: this.copy(data), lane, traffic, due: sentAt + this.unreliableDelay() });
    if (this.chance(this.conditions.duplication))
      inbox.add({ message: this.copy(data), lane, traffic, due: sentAt + this.unreliableDelay() });
  }

  /** Sends the reliable messages that were waiting, if there is a way through. */
  flush(inbox: Inbox | undefined, now: number): void {
    const { latency, jitter, loss, burstChance } = this.conditions;
    if (this.isCut || !inbox || loss === 1 || burstChance === 1) return;
    for (const message of this.waiting) {
      let resends = 0;
      while (resends < MAX_RESENDS && this.loses()) resends++;
      const sentAt = this.uplink.pass('up', now, message.data.length, 'reliable') ?? now;
      const due = sentAt + this.delay() + resends * (2 * (latency + jitter) + RESEND_MARGIN_MS);
      this.lastReliableDue = Math.max(this.lastReliableDue, due);
      inbox.add({ message, lane: 'reliable', traffic: this.traffic.reliable, due: this.lastReliableDue });
    }
    this.waiting.length = 0;
  }

  /** An endpoint has closed, and what it had not yet sent or received goes with it. */
  reset(): void {
    this.waiting.length = 0;
    this.lastReliableDue = 0;
  }

  private copy(data: Uint8Array): Received {
    return { from: this.from, data: new Uint8Array(data) };
  }

  private fraction(): number {
    return (this.generator.int32() >>> 0) / 0x100000000;
  }

  private chance(probability: number): boolean {
    return probability > 0 && this.fraction() < probability;
  }

  private loses(): boolean {
    const { loss, burstChance, burstLength } = this.conditions;
    if (this.burstLeft <= 0 && this.chance(burstChance)) this.burstLeft = burstLength;
    if (this.burstLeft <= 0) return this.chance(loss);
    this.burstLeft--;
    return true;
  }

  private delay(): number {
    const { latency, jitter } = this.conditions;
    return jitter > 0 ? Math.max(0, latency + (this.fraction() * 2 - 1) * jitter) : latency;
  }

  private unreliableDelay(): number {
    return this.delay() + (this.chance(this.conditions.reordering) ? this.fraction() * MAX_HELD_BACK_MS : 0);
  }
}
