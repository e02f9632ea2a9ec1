import type { Channel, Link, LinkKind } from '../link.ts';
import { TICK_MS } from '../liveness.ts';
import type { ConnectionFailure, Reachability } from '../room-transport.ts';
import type { LinkPath, Received } from '../transport.ts';
import { DialPlan, isWorking, type Means } from './dial-plan.ts';
import { MessageQueue } from './message-queue.ts';

/** A peer is dialled for this long after the last send to it, and its last messages are kept as long. */
const WANTED_FOR_MS = 30_000;
/** Of each kind. Both ends may dial at once, and one may be replacing a link that has gone quiet. */
const MAX_LINKS = 3;
/** A quiet link is given up once another has worked beside it for this long. Before that, the peer may just be waking. */
const REPLACED_AFTER_MS = 1000;

const isOpen = (link: Link): boolean => link.peer !== undefined;

/** All that concerns one other peer: its links, what waits to be sent to it, and what has come from it. */
export class Route implements Reachability {
  readonly peer: string;
  readonly plan: DialPlan;
  links: readonly Link[] = [];
  private readonly means: Means;
  private readonly unsent = new MessageQueue();
  private readonly unread = new MessageQueue();
  /** Reliable messages keep to one link, so that they stay in order. */
  private reliableLink: Link | undefined;
  private wantedUntil = 0;
  private readableUntil = 0;
  private replacedForMs = 0;

  constructor(peer: string, means: Means, expectsRelay: boolean) {
    this.peer = peer;
    this.means = means;
    this.plan = new DialPlan(expectsRelay);
  }

  get isLinked(): boolean {
    return this.links.some((link) => link.isHealthy);
  }

  get failure(): ConnectionFailure | undefined {
    return this.plan.failure(this.means);
  }

  get path(): LinkPath | undefined {
    return this.isLinked ? this.best?.path : undefined;
  }

  /** The kind of link to dial now, if any. */
  get wanted(): LinkKind | undefined {
    return performance.now() < this.wantedUntil ? this.plan.next(this.links, this.means) : undefined;
  }

  get isIdle(): boolean {
    return this.links.length === 0 && performance.now() >= Math.max(this.wantedUntil, this.readableUntil);
  }

  want(): void {
    this.wantedUntil = performance.now() + WANTED_FOR_MS;
  }

  send(channel: Channel, data: Uint8Array): void {
    this.want();
    if (channel === 'unreliable') {
      this.best?.send(channel, data);
    } else if (!this.reliableLink) {
      if (channel === 'reliable') this.unsent.add(channel, new Uint8Array(data));
    } else if (!(this.isLeavingRelay && this.unsent.add(channel, new Uint8Array(data)))) {
      this.sendWaiting();
      this.reliableLink?.send(channel, data);
    }
  }

  receive(channel: Channel, data: Uint8Array): void {
    if (!this.unread.add(channel, data) && channel === 'reliable') this.closeLinks(() => true);
  }

  drainInto(received: Received[]): void {
    if (!this.unread.isEmpty) for (const { data } of this.unread.take()) received.push({ from: this.peer, data });
  }

  add(link: Link): void {
    const alike = this.links.filter(({ kind }) => kind === link.kind);
    if (alike.length >= MAX_LINKS) (alike.find((old) => !old.isHealthy) ?? alike[MAX_LINKS - 1]).close();
    this.links = [...this.links, link];
  }

  open(link: Link, isNewPage: boolean): void {
    this.links = this.links.filter((other) => other !== link);
    this.closeLinks((old) => isOpen(old) && (isNewPage || old.hasStalled));
    this.add(link);
    link.peer = this.peer;
    this.plan.opened(link.kind);
    this.chooseReliableLink();
  }

  remove(link: Link, failure: ConnectionFailure): void {
    if (!this.links.includes(link)) return;
    this.links = this.links.filter((other) => other !== link);
    this.plan.failed(link.kind, failure);
    this.readableUntil = performance.now() + WANTED_FOR_MS;
    if (link === this.reliableLink) this.reliableLink = undefined;
    this.chooseReliableLink();
  }

  /** The socket is new. An offer that went out on the old one may never have left. */
  redial(): void {
    this.withdraw((link) => link.kind === 'webrtc' && !link.isAnswered);
    this.plan.restart();
  }

  /** Closes links that are no longer wanted, which is no failure. */
  withdraw(which: (link: Link) => boolean): void {
    const unwanted = this.links.filter(which);
    this.links = this.links.filter((link) => !unwanted.includes(link));
    for (const link of unwanted) link.close();
  }

  tick(): void {
    const { best } = this;
    for (const link of this.links) link.tick(link !== best && link !== this.reliableLink);
    const isDead = (link: Link): boolean => isOpen(link) && !isWorking(link);
    const isReplaced = this.links.some(isWorking) && this.links.some(isDead);
    this.replacedForMs = isReplaced ? this.replacedForMs + TICK_MS : 0;
    if (this.replacedForMs > REPLACED_AFTER_MS) this.closeLinks(isDead);
    this.chooseReliableLink();
  }

  sendWaiting(): void {
    if (this.reliableLink) for (const { channel, data } of this.unsent.take()) this.reliableLink?.send(channel, data);
  }

  closeLinks(which: (link: Link) => boolean, failure?: ConnectionFailure): void {
    for (const link of this.links) if (which(link)) link.close(failure);
  }

  /** The oldest that works, and WebRTC before the relay. */
  private get best(): Link | undefined {
    const { links } = this;
    return (
      links.find((link) => link.kind === 'webrtc' && isWorking(link)) ?? links.find(isWorking) ?? links.find(isOpen)
    );
  }

  /** New reliable messages wait meanwhile, or they would overtake those that the relay still carries. */
  private get isLeavingRelay(): boolean {
    const { best } = this;
    return this.reliableLink?.kind === 'relay' && best?.kind === 'webrtc' && isWorking(best);
  }

  private chooseReliableLink(): void {
    if (!this.reliableLink || (this.isLeavingRelay && this.reliableLink.isFlushed)) this.reliableLink = this.best;
    if (!this.isLeavingRelay) this.sendWaiting();
  }
}
