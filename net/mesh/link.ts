import { type RateLimit, rateLimit } from '../peer/rate-limit.ts';
import type { FrameChecksum } from '../protocol/input-packet.ts';
import type { PeerNotice } from '../session/session-types.ts';
import { MESSAGES_PER_SECOND } from '../tuning/limits.ts';
import { LinkMeter } from './link-meter.ts';
import { slotsIn } from './slots.ts';

/** What this peer knows of one other that plays. */
export interface Link {
  readonly id: string;
  /** Its slots, and the lowest of them, whose track is as long as its others. */
  readonly mask: number;
  readonly slot: number;
  readonly meter: LinkMeter;
  readonly limit: RateLimit;
  readonly totals: Record<
    'bytesSent' | 'bytesReceived' | 'packetsSent' | 'packetsReceived' | 'rollbacks' | 'rollbackDepth' | 'waits',
    number
  >;
  /** Its identity in this match. 0 until the handshake is done. */
  token: number;
  /** The nonce to echo to it, for as long as it may lack this peer's terms. */
  echo?: number;
  helloAt: number;
  /** When it was last heard at all, and without a go-between; and when it last said that it can't hear this peer. */
  heardAt: number;
  directAt: number;
  askedAt: number;
  /** It has this peer's inputs before this frame. -1 until a joiner has said. */
  ack: number;
  /** When its last input packet went out, and where this peer's inputs ended then. */
  sentAt: number;
  end: number;
  /** The checksum to put in its next packet. */
  checksum?: FrameChecksum;
  interrupted?: boolean;
  /** It has said goodbye. */
  left?: boolean;
}

export function createLink(id: string, mask: number, token: number, rate: number, now: number): Link {
  return {
    id,
    mask,
    slot: slotsIn(mask)[0],
    meter: new LinkMeter(rate),
    limit: rateLimit(MESSAGES_PER_SECOND),
    totals: {
      bytesSent: 0,
      bytesReceived: 0,
      packetsSent: 0,
      packetsReceived: 0,
      rollbacks: 0,
      rollbackDepth: 0,
      waits: 0,
    },
    token,
    heardAt: now,
    directAt: now,
    helloAt: -Infinity,
    askedAt: -Infinity,
    sentAt: -Infinity,
    ack: -1,
    end: 0,
  };
}

export function noticeOf(link: Link): PeerNotice {
  return { peer: link.id, players: slotsIn(link.mask) };
}
