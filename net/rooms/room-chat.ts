import { requireData } from '../../core/base/state/data.ts';
import { RateLimit } from '../peer/rate-limit.ts';
import { type ChatMessage, MAX_CHAT_BYTES } from './room-messages.ts';

/** What one member may send. The host allows twice that, since the network bunches messages up. */
export const MESSAGES_PER_SECOND = 5;
/** They wait here while there is no host. */
const MAX_WAITING = 16;
/** Every reload brings a new id. The oldest are forgotten. */
const MAX_SENDERS = 1024;

/**
 * One page's messages. It repeats each until the host has told everybody, and only then sends the next. So none is lost
 * or out of order when the host changes.
 */
export class RoomChat {
  private readonly ownId: string;
  private readonly limit = new RateLimit(MESSAGES_PER_SECOND);
  private readonly waiting: ChatMessage[] = [];
  private readonly lastHeard = new Map<string, number>();
  private serial = 0;

  constructor(ownId: string) {
    this.ownId = ownId;
  }

  /** The message to say to the host now, if any. */
  get next(): ChatMessage | undefined {
    return this.waiting[0];
  }

  /** Returns false if it is one too many. */
  add(value: unknown): boolean {
    const data = requireData('message', value, MAX_CHAT_BYTES);
    if (this.waiting.length >= MAX_WAITING || !this.limit.tryTake(performance.now())) return false;
    this.waiting.push({ kind: 'chat', from: this.ownId, serial: ++this.serial, data });
    return true;
  }

  /** Takes what the host told. Returns whether it is new. */
  hear({ from, serial }: ChatMessage): boolean {
    const { lastHeard } = this;
    if (from === this.ownId && serial === this.next?.serial) this.waiting.shift();
    if (serial <= (lastHeard.get(from) ?? 0)) return false;
    lastHeard.delete(from);
    lastHeard.set(from, serial);
    if (lastHeard.size > MAX_SENDERS) lastHeard.delete(lastHeard.keys().next().value as string);
    return true;
  }
}
