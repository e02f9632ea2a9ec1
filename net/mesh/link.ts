import type { PeerContext } from '../peer/peer-context.ts';
import { RateLimit } from '../peer/rate-limit.ts';
import type { FrameChecksum } from '../protocol/input-packet.ts';
import type { PeerNotice, PeerStats } from '../session/session-types.ts';
import { QueueDelay } from '../transfer/queue-delay.ts';
import { LINK_DOWN_MS } from '../tuning/intervals.ts';
import { MESSAGES_PER_SECOND } from '../tuning/limits.ts';
import { CongestionControl } from './congestion-control.ts';
import { LinkMeter } from './link-meter.ts';
import { slotsIn } from './slots.ts';

/** What this peer knows of one other peer that plays. Times are those of `PeerContext.now`. */
export class Link {
  readonly id: string;
  /** Its slots. */
  readonly mask: number;
  /** The lowest of its slots. The input queues of the others are as long as this one's. */
  readonly slot: number;
  readonly meter: LinkMeter;
  readonly queueDelay = new QueueDelay();
  readonly congestion = new CongestionControl();
  readonly messageLimit = new RateLimit(MESSAGES_PER_SECOND);
  readonly totals = {
    bytesSent: 0,
    bytesReceived: 0,
    packetsSent: 0,
    packetsReceived: 0,
    rollbacks: 0,
    rollbackDepth: 0,
    waits: 0,
  };
  /** Its identity in this match. 0 until the handshake is done. */
  token: number;
  /** The nonce to echo to it in hellos. Undefined once it has finished its handshake. */
  nonceToEcho: number | undefined = undefined;
  helloSentAt = -Infinity;
  /** When a packet last came from it, by any route. */
  heardAt: number;
  /** When a packet last came from it with no other player forwarding it. */
  heardDirectlyAt: number;
  /** When it last said that it can't hear this peer directly. */
  askedToForwardAt = -Infinity;
  /** It has this peer's inputs before this frame. -1 until a joiner has said. */
  ack = -1;
  /** The first frame that may have its next command. */
  commandsFreeAt = 0;
  /** When `ack` last moved on, or had nothing to move on to. */
  ackedAt: number;
  /** When the last input packet went to it, and where this peer's inputs ended then. */
  inputsSentAt = -Infinity;
  inputsSentEnd = 0;
  /** The checksum to put in the next input packet. */
  checksumToSend: FrameChecksum | undefined = undefined;
  /** How long this peer has waited for its inputs in the watchdog's present period. */
  awaitedMs = 0;
  /** For how long on end it has been the cause of a match under half speed. */
  blamedMs = 0;
  interrupted = false;
  saidGoodbye = false;

  constructor(id: string, mask: number, token: number, rate: number, now: number) {
    this.id = id;
    this.mask = mask;
    this.slot = slotsIn(mask)[0];
    this.meter = new LinkMeter(rate, this.queueDelay);
    this.token = token;
    this.heardAt = this.heardDirectlyAt = this.ackedAt = now;
  }

  /** Whether nothing has come directly from it for a while. */
  isDown(now: number): boolean {
    return now - this.heardDirectlyAt > LINK_DOWN_MS;
  }

  /** The peer, as events name it. */
  notice(): PeerNotice {
    return { peer: this.id, players: slotsIn(this.mask) };
  }

  stats<State, Input>({ now, options }: PeerContext<State, Input>): PeerStats {
    const { roundTripMs, jitterMs, loss, advantage, remote } = this.meter;
    return {
      ...this.notice(),
      ...this.totals,
      status: !this.token ? 'connecting' : this.interrupted ? 'interrupted' : 'connected',
      roundTripMs,
      jitterMs,
      loss,
      frameAdvantage: advantage,
      path: options.transport.pathTo?.(this.id),
      slow: remote?.slow === true,
      relayed: this.token !== 0 && this.isDown(now) && this.heardAt > this.heardDirectlyAt && !this.interrupted,
    };
  }
}

/** The slots of these players. */
export function slotsOf(links: readonly Link[]): number {
  return links.reduce((mask, link) => mask | link.mask, 0);
}
