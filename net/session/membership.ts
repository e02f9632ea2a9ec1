import { hashValue } from '../../core/base/state/hash.ts';
import { requireInteger } from '../../core/base/support/checks.ts';
import { admitPlayer, encodeWelcome, loadWelcome } from '../joining/admission.ts';
import { type Call, createJoinClient, type JoinClient } from '../joining/join-client.ts';
import { createJoinServer, type JoinServer } from '../joining/join-server.ts';
import { announceMerge, sendProbe, yieldsTo } from '../joining/partition-merge.ts';
import { firstRoster } from '../mesh/handshake.ts';
import { createMesh, type Mesh, sayGoodbye } from '../mesh/mesh.ts';
import { exclude, linkTo, type Roster } from '../mesh/roster.ts';
import { checkSeat, requireIds, requireMs, sessionKey } from '../peer/options.ts';
import type { PeerContext } from '../peer/peer-context.ts';
import { type MessageOf, openMessage } from '../protocol/messages.ts';
import { timeoutRefusal } from '../protocol/terms.ts';
import { PROBE_INTERVAL_MS, RETURN_MS } from '../tuning/intervals.ts';
import type { SessionOptions } from './session-types.ts';

/** Gets a player into a match, at its start, part-way or after a split, and lets others in. */
export interface Membership<State, Input> {
  /** Undefined until a joiner is seated, and replaced when this peer returns to another group. */
  mesh?: Mesh<State, Input>;
  readonly key: string;
  readonly spectators: JoinServer['spectators'];
  /** Set while the game's step throws: coming back would only hold the others up again. */
  faulty?: boolean;
  /** Returns false for a packet that is not of this match. */
  receive(from: string, packet: Uint8Array): boolean;
  update(waiting: boolean): void;
}

export function createMembership<State, Input>(
  context: PeerContext<State, Input>,
  options: SessionOptions<State, Input>,
): Membership<State, Input> {
  checkSeat(options);
  const { join, players, autoRejoin = true, recoverFromDesync = false } = options;
  const key = sessionKey(options);
  const dropAfterMs = requireMs('dropAfterMs', options.dropAfterMs ?? 5000);
  const checksumInterval = requireInteger('checksumInterval', options.checksumInterval ?? 15, 0, 120);
  const joinServer = createJoinServer(context);
  let joinClient: JoinClient | undefined;
  let calledAt = 0;
  let probedAt = 0;

  function enter(roster: Roster<State, Input>): void {
    const former = membership.mesh?.roster;
    membership.mesh = createMesh(roster, dropAfterMs, checksumInterval, recoverFromDesync);
    if (!former) return;
    sayGoodbye(former, false);
    announceMerge(former, roster);
  }

  function call(greeting: Call['greeting'], contacts: readonly string[]): void {
    calledAt = context.now;
    joinClient = createJoinClient(context, {
      greeting: { ...greeting, key },
      contacts: new Set(contacts),
      load: (data, nonce) => enter(loadWelcome(context, data, nonce)),
      verdict(_, { verdict }) {
        if (verdict !== 'start' || membership.mesh || !players.includes(options.transport.id)) return false;
        joinClient = undefined;
        enter(firstRoster(context, key));
        return true;
      },
    });
  }

  function receiveHello(mesh: Mesh<State, Input>, from: string, message: MessageOf<'hello'>): void {
    const { roster } = mesh;
    joinServer.hello(from, message, {
      epoch: roster.epoch,
      contacts: roster.links.map((link) => link.id),
      seat: (...request) => (joinClient ? undefined : admitPlayer(mesh, ...request)),
      welcome: () => (mesh === membership.mesh ? encodeWelcome(roster, message.nonce) : undefined),
    });
  }

  function receiveProbe({ roster, started }: Mesh<State, Input>, from: string, probe: MessageOf<'probe'>): void {
    if (!started || joinClient) return;
    if (!yieldsTo(roster, from, probe)) {
      // It joined the other side during a split, so this side would never probe it.
      if (!roster.seats.some((seat) => seat.id === from)) sendProbe(roster, from, probe.reply);
    } else if (autoRejoin && !membership.faulty) {
      call({ role: 'return', slots: roster.own }, [from]);
    } else if (linkTo(roster, from)) {
      exclude(roster, probe.members);
    }
  }

  const membership: Membership<State, Input> = {
    key,
    spectators: joinServer.spectators,
    receive(from, packet) {
      const { mesh } = membership;
      if (mesh?.receive(from, packet) || joinClient?.receive(from, packet)) return true;
      if (joinServer.receive(from, packet, context.timeline.confirmed.frame)) return true;
      const message = openMessage(packet);
      if (message?.kind === 'hello') {
        joinClient?.hello(from, message);
        if (mesh && !context.refusal) receiveHello(mesh, from, message);
      } else if (mesh && message?.kind === 'probe' && message.key === hashValue(key)) {
        receiveProbe(mesh, from, message);
      } else {
        return false;
      }
      return true;
    },
    update(waiting) {
      const outcome = joinClient?.update();
      const { mesh } = membership;
      if (outcome || context.now - calledAt > (mesh ? RETURN_MS : context.connectTimeoutMs)) {
        joinClient = undefined;
        if (!mesh) context.refuse(typeof outcome === 'object' ? outcome : timeoutRefusal(options.transport.id));
      }
      mesh?.update(waiting);
      if (!mesh?.started || joinClient || context.now - probedAt < PROBE_INTERVAL_MS) return;
      probedAt = context.now;
      for (const seat of mesh.roster.seats)
        if (!seat.token && seat.key && seat.id) sendProbe(mesh.roster, seat.id, hashValue(seat.key));
    },
  };

  if (join) {
    let slots = 0;
    for (const slot of join.slots ?? []) slots |= 1 << requireInteger('join.slots', slot, 0, players.length - 1);
    const contacts = [...requireIds('join.via', join.via), ...players.filter((id) => id !== null)];
    call({ role: join.key === undefined ? 'open' : 'claim', slots }, contacts);
  } else {
    enter(firstRoster(context, key));
  }
  return membership;
}
