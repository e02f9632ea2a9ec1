import { isInputPacket } from '../protocol/input-packet.ts';
import { decodeMessage, greetingOf, type Message, openMessage } from '../protocol/messages.ts';
import { hasChecksum, linkKey } from '../protocol/packet-checksum.ts';
import type { PeerStats } from '../session/session-types.ts';
import { type Agreement, createAgreement, receiveRelay } from './agreement.ts';
import { createDesyncWatch } from './desync.ts';
import { receiveHello, sendHello } from './handshake.ts';
import { inputPacket, receiveInputs, sendInputs } from './input-exchange.ts';
import { type Link, noticeOf } from './link.ts';
import { exclude, linkTo, type Roster, slotsOf } from './roster.ts';
import { encodeFor, isDown, receiveForward } from './router.ts';
import { createWatchdog } from './watchdog.ts';

/** Nothing repeats a goodbye later, so it goes out several times. */
const GOODBYE_LANES = ['unreliable', 'unreliable', 'unreliable', 'reliable'] as const;

/** The players who play together. It hands each of their packets to the machine that it is for. */
export interface Mesh<State, Input> {
  readonly roster: Roster<State, Input>;
  readonly agreement: Agreement;
  /** Set once every player has answered. */
  started: boolean;
  /** Returns false for a packet that is not from a player of this match. */
  receive(from: string, packet: Uint8Array): boolean;
  update(waiting: boolean): void;
  send(clock: number, waiting: boolean): void;
}

export function createMesh<State, Input>(
  roster: Roster<State, Input>,
  dropAfterMs: number,
  checksumInterval: number,
  recovers: boolean,
): Mesh<State, Input> {
  const { context } = roster;
  const agreement = createAgreement(roster);
  const watch = createWatchdog(roster, agreement, dropAfterMs);
  const desyncs = checksumInterval > 0 ? createDesyncWatch(roster, checksumInterval, recovers) : undefined;

  function receive(link: Link, packet: Uint8Array, direct: boolean): boolean {
    if (!link.token || !hasChecksum(packet, linkKey(link.token, roster.token))) return receiveOpen(link, packet);
    // A sealed packet shows that the peer has finished its handshake.
    link.echo = undefined;
    link.heardAt = context.now;
    if (direct) {
      link.directAt = context.now;
      link.totals.packetsReceived++;
      link.totals.bytesReceived += packet.length;
    }
    if (isInputPacket(packet)) {
      const checksum = receiveInputs(roster, link, packet);
      if (checksum) desyncs?.compare(link, checksum);
    } else if (context.within(link.limit)) {
      handle(link, decodeMessage(packet), direct);
    }
    return true;
  }

  function receiveOpen(link: Link, packet: Uint8Array): boolean {
    const message = openMessage(packet);
    if (message?.kind !== 'hello') return false;
    const greeting = greetingOf(message);
    if (greeting ? greeting.role !== 'start' : mesh.started) return false;
    receiveHello(roster, link, message, greeting, mesh.started);
    return true;
  }

  function handle(link: Link, message: Message, direct: boolean): void {
    if (message.kind === 'vote') {
      agreement.receive(link, message);
    } else if (message.kind === 'relay') {
      receiveRelay(roster, message);
    } else if (message.kind === 'forward' && direct) {
      const origin = receiveForward(roster, link, message);
      if (origin && !receive(origin, message.packet, false)) context.rejected.unrecognised++;
    } else if (message.kind === 'goodbye') {
      link.left = true;
      exclude(roster, link.mask);
      if (message.packet) receiveInputs(roster, link, message.packet);
    } else if (message.kind === 'want' || message.kind === 'chunk') {
      desyncs?.receive(link, message);
    } else {
      context.rejected.malformed++;
    }
  }

  const mesh: Mesh<State, Input> = {
    roster,
    agreement,
    started: roster.epoch > 0,
    receive(from, packet) {
      const link = linkTo(roster, from);
      return link !== undefined && receive(link, packet, true);
    },
    update(waiting) {
      if (context.refusal) return;
      if (mesh.started) {
        watch(waiting);
      } else {
        if (context.now > context.connectTimeoutMs)
          exclude(roster, slotsOf(roster.links.filter((link) => !link.token)));
        mesh.started = roster.links.every((link) => link.token);
        for (const link of roster.links) link.heardAt = context.now;
      }
      agreement.update();
    },
    send(clock, waiting) {
      desyncs?.update();
      for (const link of roster.links) {
        sendHello(roster, link);
        if (link.token && !context.refusal) sendInputs(roster, link, mesh.started ? clock : undefined, waiting);
      }
    },
  };
  return mesh;
}

/** A goodbye can carry the last inputs, so that the others see the same end of the match as this peer. */
export function sayGoodbye<State, Input>(roster: Roster<State, Input>, withInputs: boolean): void {
  for (const link of roster.links.filter((link) => link.token)) {
    const packet = encodeFor(roster, link, {
      kind: 'goodbye',
      packet: withInputs ? inputPacket(roster, link) : undefined,
    });
    for (const lane of GOODBYE_LANES) roster.context.options.transport.send(link.id, packet.slice(), lane);
  }
}

export function statsOf(link: Link, now: number): PeerStats {
  const { roundTripMs, jitterMs, loss, advantage } = link.meter;
  return {
    ...noticeOf(link),
    ...link.totals,
    status: !link.token ? 'connecting' : link.interrupted ? 'interrupted' : 'connected',
    roundTripMs,
    jitterMs,
    loss,
    frameAdvantage: advantage,
    relayed: link.token !== 0 && isDown(link, now) && link.heardAt > link.directAt && !link.interrupted,
  };
}
