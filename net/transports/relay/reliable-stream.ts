import type { Channel } from '../link.ts';
import { TICK_MS } from '../liveness.ts';

/** Small enough that an input never waits long behind one. */
export const SEGMENT_BYTES = 4096;
const WINDOW_SEGMENTS = 16;
const FIRST_RESEND_MS = 750;
const MAX_RESEND_MS = 3000;
/** Counted for each segment besides its data, so that empty messages are bounded too. */
const OVERHEAD = 64;

export interface Segment {
  readonly sequence: number;
  readonly channel: Channel;
  /** Whether it ends its message. */
  readonly isLast: boolean;
  readonly data: Uint8Array;
}

/** Numbers the parts of messages, and sends them again until they are acknowledged (go-back-N). */
export class ReliableSender {
  bufferedBytes = 0;
  private readonly transmit: (segment: Segment) => boolean;
  private readonly unacknowledged: Segment[] = [];
  private nextSequence = 0;
  /** How many of the unacknowledged have been sent. */
  private sent = 0;
  private waitedMs = 0;
  private resendAfterMs = FIRST_RESEND_MS;

  /** `transmit` returns false if the segment has to wait. */
  constructor(transmit: (segment: Segment) => boolean) {
    this.transmit = transmit;
  }

  get isFlushed(): boolean {
    return this.unacknowledged.length === 0;
  }

  send(channel: Channel, message: Uint8Array): void {
    for (let start = 0; start === 0 || start < message.length; start += SEGMENT_BYTES) {
      const data = Uint8Array.from(message.subarray(start, start + SEGMENT_BYTES));
      const isLast = start + SEGMENT_BYTES >= message.length;
      this.unacknowledged.push({ sequence: this.nextSequence++, channel, isLast, data });
      this.bufferedBytes += data.length + OVERHEAD;
    }
    this.fill(WINDOW_SEGMENTS);
  }

  /** The receiver has this many segments. */
  acknowledge(count: number): void {
    const first = this.nextSequence - this.unacknowledged.length;
    if (count <= first || count > this.nextSequence) return;
    for (const { data } of this.unacknowledged.splice(0, count - first)) this.bufferedBytes -= data.length + OVERHEAD;
    this.sent = Math.max(0, this.sent - (count - first));
    this.waitedMs = 0;
    this.resendAfterMs = FIRST_RESEND_MS;
    this.fill(WINDOW_SEGMENTS);
  }

  tick(): void {
    if (this.sent > 0) this.waitedMs += TICK_MS;
    if (this.waitedMs > this.resendAfterMs) {
      this.resendAfterMs = Math.min(2 * this.resendAfterMs, MAX_RESEND_MS);
      this.rewind();
    }
    this.fill(WINDOW_SEGMENTS);
  }

  /** Takes all that is under way for lost. */
  rewind(): void {
    this.sent = 0;
    this.waitedMs = 0;
  }

  /** Sends what is left with no wait for acknowledgements, as the link closes. */
  flush(): void {
    this.fill(Infinity);
  }

  private fill(window: number): void {
    const end = Math.min(window, this.unacknowledged.length);
    while (this.sent < end && this.transmit(this.unacknowledged[this.sent])) this.sent++;
  }
}

/** Puts messages together from the segments that arrive in order, and ignores the rest. */
export class ReliableReceiver {
  /** The segments that it has taken. */
  count = 0;
  private readonly maxBytes: number;
  private parts: Uint8Array[] = [];
  private bytes = 0;

  constructor(maxBytes: number) {
    this.maxBytes = maxBytes;
  }

  /** Gives the message that this segment ends. One that is too large is dropped. */
  receive({ sequence, isLast, data }: Segment): Uint8Array | undefined {
    if (sequence !== this.count) return undefined;
    this.count++;
    this.bytes += data.length;
    if (this.bytes <= this.maxBytes && data.length > 0) this.parts.push(data);
    if (!isLast) return undefined;
    const { parts, bytes } = this;
    [this.parts, this.bytes] = [[], 0];
    if (bytes > this.maxBytes) return undefined;
    const message = new Uint8Array(bytes);
    let offset = 0;
    for (const part of parts) {
      message.set(part, offset);
      offset += part.length;
    }
    return message;
  }
}
