import { Backoff } from '../backoff.ts';
import type { ConnectionFailure, Reachability } from '../room-transport.ts';
import type { Received } from '../transport.ts';
import { type Channel, MAX_RELIABLE_BUFFERED, type RtcConnection } from './rtc-connection.ts';

/** A session probes a departed peer for ever, and a browser allows a page only so many connections. */
const MAX_REDIAL_WAIT_MS = 30_000;
/** A peer is dialled for this long after the last send to it, and its last messages are kept as long. */
const WANTED_FOR_MS = 30_000;
/** Both ends may dial at once, and one may be replacing a link that has gone quiet. */
const MAX_LINKS = 3;
/** Each peer has limits of its own, so that a flood from one loses nothing of another's. */
const MAX_QUEUED = 1024;

/** Messages in order, within a limit of count and of size. */
class MessageQueue {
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

/** All that concerns one other peer: its links, what waits to be sent to it, and what has come from it. */
export class Route implements Reachability {
  readonly peer: string;
  links: readonly RtcConnection[] = [];
  /** Why the last link ended, until another opens. */
  failure: ConnectionFailure | undefined;
  private readonly backoff = new Backoff(MAX_REDIAL_WAIT_MS);
  private readonly unsent = new MessageQueue();
  private readonly unread = new MessageQueue();
  private wantedUntil = 0;
  private readableUntil = 0;

  constructor(peer: string) {
    this.peer = peer;
  }

  get isLinked(): boolean {
    return this.links.some((link) => link.isHealthy);
  }

  /** A quiet link is kept while its replacement is dialled, since it may come back and the server may be gone. */
  get needsDialling(): boolean {
    const hopeful = this.links.some((link) => link.isHealthy || link.peer === undefined);
    return !hopeful && this.backoff.isDue && performance.now() < this.wantedUntil;
  }

  get isIdle(): boolean {
    return this.links.length === 0 && performance.now() >= Math.max(this.wantedUntil, this.readableUntil);
  }

  want(): void {
    this.wantedUntil = performance.now() + WANTED_FOR_MS;
  }

  send(channel: Channel, data: Uint8Array): void {
    this.want();
    const link = this.links.find(({ peer }) => peer !== undefined);
    if (link) link.send(channel, data);
    else if (channel === 'reliable') this.unsent.add(channel, new Uint8Array(data));
  }

  receive(channel: Channel, data: Uint8Array): void {
    if (!this.unread.add(channel, data) && channel === 'reliable') this.closeLinks(() => true);
  }

  drainInto(received: Received[]): void {
    if (!this.unread.isEmpty) for (const { data } of this.unread.take()) received.push({ from: this.peer, data });
  }

  add(link: RtcConnection): void {
    if (this.links.length >= MAX_LINKS) (this.links.find((old) => !old.isHealthy) ?? this.links[MAX_LINKS - 1]).close();
    this.links = [...this.links, link];
  }

  /** Messages keep to the oldest link that has never stalled, so that they stay in order. */
  open(link: RtcConnection, isNewPage: boolean): void {
    this.links = this.links.filter((other) => other !== link);
    this.closeLinks((old) => old.peer !== undefined && (isNewPage || old.hasStalled));
    this.add(link);
    link.peer = this.peer;
    this.failure = undefined;
    this.backoff.reset();
    for (const { channel, data } of this.unsent.take()) this.send(channel, data);
  }

  remove(link: RtcConnection, failure: ConnectionFailure): void {
    if (!this.links.includes(link)) return;
    this.links = this.links.filter((other) => other !== link);
    this.failure = failure;
    this.readableUntil = performance.now() + WANTED_FOR_MS;
    this.backoff.fail();
  }

  closeLinks(which: (link: RtcConnection) => boolean, failure?: ConnectionFailure): void {
    for (const link of this.links) if (which(link)) link.close(failure);
  }
}
