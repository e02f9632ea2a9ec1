import type { FrameChecksum } from '../protocol/input-packet.ts';
import { linkKey } from '../protocol/seal.ts';
import { RateLimit } from '../rate-limit.ts';
import type { PeerNotice } from '../session-types.ts';
import { Upload } from '../transfer.ts';
import { LinkMeter } from './link-meter.ts';
import { slotsIn } from './slots.ts';

/** Several times what a player sends while it forwards for six others. Input packets are cheap, and not counted. */
const MESSAGES_PER_SECOND = 3000;

/** What this peer knows of one other that plays. */
export class Link {
  readonly id: string;
  readonly mask: number;
  readonly slots: readonly number[];
  readonly meter: LinkMeter;
  readonly limit = new RateLimit(MESSAGES_PER_SECOND);
  readonly upload = new Upload();
  /** Its identity in this match, and the keys made from it. 0 until the handshake is done. */
  token = 0;
  keyIn = 0;
  keyOut = 0;
  /** When it was last heard at all, and without a go-between; and when it last said that it can't hear this peer. */
  heardAt: number;
  directAt: number;
  askedAt = -Infinity;
  /** It has this peer's inputs before this frame. -1 until a joiner has said. */
  acked = -1;
  sentAt = -Infinity;
  sentEnd = 0;
  /** The checksum to put in its next packet. */
  checksum: FrameChecksum | undefined;
  interrupted = false;
  saidGoodbye = false;
  rollbacks = 0;
  rollbackDepth = 0;
  waits = 0;

  constructor(id: string, mask: number, rate: number, now: number) {
    this.id = id;
    this.mask = mask;
    this.slots = slotsIn(mask);
    this.meter = new LinkMeter(rate);
    this.heardAt = this.directAt = now;
  }

  get notice(): PeerNotice {
    return { peer: this.id, players: [...this.slots] };
  }

  bind(ownToken: number, token: number): void {
    this.token = token;
    this.keyIn = linkKey(token, ownToken);
    this.keyOut = linkKey(ownToken, token);
  }
}
