import { type Channel, MAX_RELIABLE_BUFFERED } from '../link.ts';

/** Each peer has limits of its own, so that a flood from one loses nothing of another's. */
const MAX_QUEUED = 1024;

/** Messages in order, within a limit of count and of size. */
export class MessageQueue {
  private messages: { readonly channel: Channel; readonly data: Uint8Array }[] = [];
  private bytes = 0;

  get isEmpty(): boolean {
    return this.messages.length === 0;
  }

  /** Makes room by dropping the oldest unreliable messages. False if that is not enough. */
  add(channel: Channel, data: Uint8Array): boolean {
    while (this.messages.length >= MAX_QUEUED || this.bytes + data.length > MAX_RELIABLE_BUFFERED) {
      const stalest = this.messages.findIndex((message) => message.channel === 'unreliable');
      if (stalest < 0) return false;
      this.bytes -= this.messages.splice(stalest, 1)[0].data.length;
    }
    this.messages.push({ channel, data });
    this.bytes += data.length;
    return true;
  }

  take(): MessageQueue['messages'] {
    const { messages } = this;
    this.messages = [];
    this.bytes = 0;
    return messages;
  }
}
