import { isInputPacket } from '../protocol/input-packet.ts';
import { decodeMessage, encodeMessage, greetingOf, type Message } from '../protocol/messages.ts';
import { isSealed, OPEN_KEY } from '../protocol/seal.ts';
import type { PeerStats } from '../session-types.ts';
import type { Station } from '../station.ts';
import { Agreement } from './agreement.ts';
import { DesyncWatch } from './desync.ts';
import { Handshake } from './handshake.ts';
import { InputExchange } from './input-exchange.ts';
import type { Link } from './link.ts';
import type { Roster } from './roster.ts';
import { Router } from './router.ts';
import { Watchdog } from './watchdog.ts';

export interface MeshSettings {
  readonly dropAfterMs: number;
  readonly checksumInterval: number;
  readonly recoverFromDesync: boolean;
}

/** Nothing repeats a goodbye later, so it goes out several times. */
const GOODBYE_LANES = ['unreliable', 'unreliable', 'unreliable', 'reliable'] as const;

/** The players who play together: hands each of their packets to the machine that it is for. */
export class Mesh<State, Input> {
  readonly roster: Roster<State, Input>;
  readonly agreement: Agreement<State, Input>;
  readonly watchdog: Watchdog<State, Input>;
  /** The slots of players who said goodbye. */
  departed = 0;
  started: boolean;
  private readonly station: Station<State, Input>;
  private readonly router: Router<State, Input>;
  private readonly handshake: Handshake<State, Input>;
  private readonly exchange: InputExchange<State, Input>;
  private readonly desyncs: DesyncWatch<State, Input> | undefined;

  constructor(station: Station<State, Input>, roster: Roster<State, Input>, settings: MeshSettings) {
    const { dropAfterMs, checksumInterval, recoverFromDesync } = settings;
    this.station = station;
    this.roster = roster;
    this.started = roster.epoch > 0;
    this.router = new Router(station, roster);
    this.handshake = new Handshake(station, roster, this.router);
    this.exchange = new InputExchange(station, roster, this.router);
    this.agreement = new Agreement(station, roster, this.router);
    this.watchdog = new Watchdog(station, roster, this.agreement, dropAfterMs);
    if (checksumInterval > 0)
      this.desyncs = new DesyncWatch(station, roster, this.router, checksumInterval, recoverFromDesync);
    station.timeline.onConfirmed = (snapshot) => this.desyncs?.checksums.confirmed(snapshot);
  }

  /** Returns false for a packet that is not from a player of this match. */
  receive(from: string, packet: Uint8Array): boolean {
    const link = this.roster.linkTo(from);
    return link !== undefined && this.receiveFrom(link, packet, true);
  }

  /** Starts the match once every player has answered, and watches over it from then on. */
  update(waiting: boolean): void {
    const { station, roster } = this;
    if (station.refusal) return;
    if (this.started) {
      this.watchdog.update(waiting);
    } else {
      if (station.now > station.connectTimeoutMs)
        for (const link of roster.links) if (!link.token) roster.exclude(link.mask);
      this.started = roster.links.every((link) => link.token || !roster.stays(link));
      for (const link of roster.links) link.heardAt = station.now;
    }
    this.agreement.update();
  }

  send(clock: number, waiting: boolean): void {
    this.handshake.send();
    if (this.station.refusal) return;
    this.desyncs?.update();
    this.exchange.send(this.started ? clock : undefined, waiting);
  }

  leave(): void {
    for (const link of this.roster.links) {
      if (!link.token) continue;
      for (const lane of GOODBYE_LANES)
        this.station.options.transport.send(link.id, encodeMessage({ kind: 'goodbye' }, link.keyOut), lane);
    }
  }

  /** After a return to another group, tells listeners who is there now, in the words they know. */
  announceChangesSince({ roster: former }: Mesh<State, Input>): void {
    const { notices, timeline } = this.station;
    const { frame } = timeline.confirmed;
    for (const link of former.links) {
      if (!this.roster.linkTo(link.id)) notices.post('dropped', { ...link.notice, frame, reason: 'timeout' });
      else if (link.interrupted) notices.post('resumed', link.notice);
    }
    for (const link of this.roster.links)
      if (!former.links.some(({ id }) => id === link.id)) notices.post('joined', { ...link.notice, frame });
  }

  stats(): PeerStats[] {
    return this.roster.links.map((link) => {
      const { meter, rollbacks, rollbackDepth, waits } = link;
      return {
        ...link.notice,
        ...meter.traffic,
        status: !link.token ? 'connecting' : link.interrupted ? 'interrupted' : 'connected',
        roundTripMs: meter.roundTripMs,
        jitterMs: meter.jitterMs,
        loss: meter.loss,
        frameAdvantage: meter.advantage,
        rollbacks,
        rollbackDepth,
        waits,
        relayed: link.token !== 0 && this.router.isDown(link) && link.heardAt > link.directAt && !link.interrupted,
      };
    });
  }

  private receiveFrom(link: Link, packet: Uint8Array, direct: boolean): boolean {
    const { now } = this.station;
    if (!link.token || !isSealed(packet, link.keyIn)) return this.receiveHello(link, packet);
    this.handshake.finish(link);
    link.heardAt = now;
    if (direct) {
      link.directAt = now;
      link.meter.traffic.packetsReceived++;
      link.meter.traffic.bytesReceived += packet.length;
    }
    if (isInputPacket(packet)) {
      const checksum = this.exchange.receive(link, packet)?.checksum;
      if (checksum) this.desyncs?.checksums.receive(link, checksum);
    } else if (this.station.within(link.limit)) {
      this.handle(link, decodeMessage(packet), direct);
    }
    return true;
  }

  private receiveHello(link: Link, packet: Uint8Array): boolean {
    if (!isSealed(packet, OPEN_KEY)) return false;
    const message = decodeMessage(packet);
    if (message.kind !== 'hello') return false;
    const greeting = greetingOf(message);
    if (greeting ? greeting.role !== 'start' : this.started) return false;
    this.handshake.receive(link, message, greeting, this.started);
    return true;
  }

  private handle(link: Link, message: Message, direct: boolean): void {
    const { router, desyncs, station } = this;
    if (message.kind === 'vote') {
      this.agreement.receiveVote(link, message);
    } else if (message.kind === 'relay') {
      this.agreement.receiveRelay(message);
    } else if (message.kind === 'forward' && direct) {
      const origin = router.receive(link, message);
      if (origin && !this.receiveFrom(origin, message.packet, false)) station.rejected.unrecognised++;
    } else if (message.kind === 'goodbye') {
      link.saidGoodbye = true;
      this.departed |= link.mask;
      this.roster.exclude(link.mask);
    } else if (message.kind === 'want') {
      const chunks = link.upload.answer(message, station.now, (topic) => desyncs?.build(link, topic));
      for (const chunk of chunks) router.send(link, chunk);
    } else if (message.kind === 'chunk') {
      desyncs?.receiveChunk(link, message);
    } else {
      station.rejected.malformed++;
    }
  }
}
