import tychei from 'seedrandom/lib/tychei.js';
import type { Lane } from '../transport.ts';
import type { AccessConditions, PeerConditions } from './conditions.ts';

/** A time in which the connection passes nothing. */
interface Hold {
  readonly from: number;
  readonly until: number;
}

/** One direction of a connection: a queue that empties at a fixed rate. */
class Pipe {
  /** When the last packet in the queue will have left it. */
  private freeAt = 0;

  /** When a packet that may go from the time `released` has passed. Undefined if it is dropped. */
  pass(released: number, sendMs: number, queueMs: number): number | undefined {
    if (this.freeAt - released > queueMs) return undefined;
    this.freeAt = Math.max(this.freeAt, released) + sendMs;
    return this.freeAt;
  }
}

/** One peer's connection to the network: its uplink, its downlink and their holds. */
export class AccessLink {
  /** The conditions set for this peer alone. */
  own: PeerConditions = {};
  private conditions: Required<AccessConditions>;
  private readonly generator: { int32(): number };
  private readonly pipes = { up: new Pipe(), down: new Pipe() };
  /** The hold that is on, or else the next. */
  private regularHold: Hold = { from: Infinity, until: Infinity };
  private heldUntil = 0;

  constructor(seed: string, id: string, conditions: Required<AccessConditions>, now: number) {
    this.generator = tychei(JSON.stringify([seed, id]), { state: true });
    this.conditions = conditions;
    this.regularHold = this.holdAfter(now);
  }

  configure(conditions: Required<AccessConditions>, now: number): void {
    const { holdEveryMs, holdMs } = this.conditions;
    this.conditions = conditions;
    if (conditions.holdEveryMs !== holdEveryMs || conditions.holdMs !== holdMs) this.regularHold = this.holdAfter(now);
  }

  holdUntil(time: number): void {
    this.heldUntil = Math.max(this.heldUntil, time);
  }

  /**
   * When a packet that reaches this connection at the time `at` is through it, or undefined if the queue is full. The
   * reliable lane waits instead. `at` must not go back from one call to the next.
   */
  pass(direction: 'up' | 'down', at: number, bytes: number, lane: Lane): number | undefined {
    const { uplinkKbps, downlinkKbps, headerBytes, queueMs } = this.conditions;
    while (this.regularHold.until <= at) this.regularHold = this.holdAfter(this.regularHold.until);
    const released = Math.max(at, this.heldUntil, at >= this.regularHold.from ? this.regularHold.until : 0);
    const sendMs = ((bytes + headerBytes) * 8) / (direction === 'up' ? uplinkKbps : downlinkKbps);
    return this.pipes[direction].pass(released, sendMs, lane === 'reliable' ? Infinity : queueMs);
  }

  private holdAfter(time: number): Hold {
    const { holdEveryMs, holdMs } = this.conditions;
    const from = time + holdEveryMs * (0.5 + (this.generator.int32() >>> 0) / 0x100000000);
    return { from, until: from + holdMs };
  }
}
