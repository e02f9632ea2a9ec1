import type { Snapshot } from '../../core/base/state/snapshot.ts';
import { isInputPacket, type LocalClock } from '../protocol/input-packet.ts';
import { decodeMessage, greetingOf, type Message, openMessage } from '../protocol/messages.ts';
import { hasChecksum, linkKey } from '../protocol/packet-checksum.ts';
import { Agreement } from './agreement.ts';
import { DesyncDetector, type DesyncSettings } from './desync.ts';
import { receiveHello, sendHello } from './handshake.ts';
import { inputPacket, receiveInputs, sendInputs } from './input-exchange.ts';
import type { Link } from './link.ts';
import type { Roster } from './roster.ts';
import { encodeFor, receiveForward } from './router.ts';
import { Watchdog } from './watchdog.ts';

/** Nothing repeats a goodbye later, so it goes out several times. */
const GOODBYE_LANES = ['unreliable', 'unreliable', 'unreliable', 'reliable'] as const;

export interface MeshSettings extends DesyncSettings {
  readonly dropAfterMs: number;
}

/** How a packet came: from its sender, or through another player. */
type Route = 'direct' | 'forwarded';

/** The players who play together. It hands each of their packets to the part that handles it. */
export class Mesh<State, Input> {
  readonly roster: Roster<State, Input>;
  readonly agreement: Agreement<State, Input>;
  readonly #watchdog: Watchdog<State, Input>;
  readonly #desyncs: DesyncDetector<State, Input> | undefined;
  #sendCount = 0;

  constructor(roster: Roster<State, Input>, settings: MeshSettings) {
    this.roster = roster;
    this.agreement = new Agreement(roster);
    this.#watchdog = new Watchdog(roster, this.agreement, settings.dropAfterMs);
    this.#desyncs = settings.checksumInterval > 0 ? new DesyncDetector(roster, settings) : undefined;
  }

  /** Returns false for a packet that is not from a player of this match. */
  receive(from: string, packet: Uint8Array): boolean {
    const link = this.roster.linkTo(from);
    return link !== undefined && this.#receiveFrom(link, packet, 'direct');
  }

  /** The newest snapshot that every other player in the group has confirmed too, if it is known. */
  get agreed(): Snapshot<State> | undefined {
    const { links, context } = this.roster;
    return links.length === 0 ? context.timeline.confirmed : this.#desyncs?.checksums.agreed;
  }

  update(elapsedMs: number): void {
    if (this.roster.context.refusal) return;
    if (this.roster.started) this.#watchdog.update(elapsedMs);
    else this.#awaitHandshakes();
    this.agreement.update();
    this.#desyncs?.update();
  }

  send(clock: LocalClock, elapsedMs: number): void {
    const { roster } = this;
    this.#desyncs?.checksums.update(roster.links);
    // The links take turns to be first, since a short queue on the uplink drops the last packets of each burst.
    const first = this.#sendCount++;
    for (let i = 0; i < roster.links.length; i++) {
      const link = roster.links[(first + i) % roster.links.length];
      sendHello(roster, link);
      if (link.token && !roster.context.refusal)
        sendInputs(roster, link, roster.started ? clock : undefined, elapsedMs);
    }
  }

  /**
   * Says goodbye with the last inputs, so that the others see the same end of the match as this peer. One that has
   * `moved` sends none, since its timeline has gone over to another group, whose inputs mean nothing to this one.
   */
  leave({ moved }: { readonly moved: boolean }): void {
    const { roster } = this;
    for (const link of roster.links.filter((link) => link.token)) {
      const packet = encodeFor(roster, link, {
        kind: 'goodbye',
        moved,
        packet: moved ? undefined : inputPacket(roster, link),
      });
      for (const lane of GOODBYE_LANES) roster.context.options.transport.send(link.id, packet.slice(), lane);
    }
  }

  #awaitHandshakes(): void {
    const { roster } = this;
    roster.started = roster.links.every((link) => link.token);
    for (const link of roster.links) link.heardAt = roster.context.now;
  }

  #receiveFrom(link: Link, packet: Uint8Array, route: Route): boolean {
    const { roster } = this;
    const { context } = roster;
    if (!link.token || !hasChecksum(packet, linkKey(link.token, roster.token))) return this.#receiveHello(link, packet);
    // Only a peer that has finished its handshake knows the link's key.
    link.nonceToEcho = undefined;
    link.heardAt = context.now;
    if (route === 'direct') {
      link.heardDirectlyAt = context.now;
      link.totals.packetsReceived++;
      link.totals.bytesReceived += packet.length;
    }
    if (isInputPacket(packet)) {
      const checksum = receiveInputs(roster, link, packet);
      if (checksum) this.#desyncs?.checksums.receive(link, checksum);
    } else if (context.allows(link.messageLimit)) {
      this.#handle(link, decodeMessage(packet), route);
    }
    return true;
  }

  #receiveHello(link: Link, packet: Uint8Array): boolean {
    const message = openMessage(packet);
    if (message?.kind !== 'hello') return false;
    const greeting = greetingOf(message);
    // A greeting of another protocol version can't be read. Before the start, it is taken for a fellow player's.
    const isHandshake = greeting ? greeting.role === 'start' : !this.roster.started;
    if (isHandshake) receiveHello(this.roster, link, message, greeting);
    return isHandshake;
  }

  #handle(link: Link, message: Message, route: Route): void {
    const { roster } = this;
    const { rejected } = roster.context;
    if (message.kind === 'vote') {
      this.agreement.receiveVote(link, message);
    } else if (message.kind === 'relay') {
      this.agreement.receiveRelay(message);
    } else if (message.kind === 'forward' && route === 'direct') {
      const origin = receiveForward(roster, link, message);
      if (origin && !this.#receiveFrom(origin, message.packet, 'forwarded')) rejected.unrecognised++;
    } else if (message.kind === 'goodbye') {
      link.saidGoodbye = !message.moved;
      roster.exclude(link.mask);
      if (message.packet) receiveInputs(roster, link, message.packet);
    } else if (message.kind === 'want') {
      this.#desyncs?.receiveWant(link, message);
    } else if (message.kind === 'chunk') {
      this.#desyncs?.receiveChunk(link, message);
    } else {
      rejected.malformed++;
    }
  }
}
