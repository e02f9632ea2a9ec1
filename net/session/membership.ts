import { hashValue } from '../../core/base/state/hash.ts';
import { requireInteger } from '../../core/base/support/checks.ts';
import { admitPlayer, encodeWelcome, loadWelcome } from '../joining/admission.ts';
import { JoinClient, type JoinRequest } from '../joining/join-client.ts';
import { JoinServer } from '../joining/join-server.ts';
import { announceMerge, sendProbe, yieldsTo } from '../joining/partition-merge.ts';
import { firstRoster } from '../mesh/handshake.ts';
import { Mesh, type MeshSettings } from '../mesh/mesh.ts';
import type { Roster } from '../mesh/roster.ts';
import { checkSeat, requireIds, requireMs, sessionKey } from '../peer/options.ts';
import type { PeerContext } from '../peer/peer-context.ts';
import { type MessageOf, openMessage } from '../protocol/messages.ts';
import { timeoutRefusal } from '../protocol/terms.ts';
import { PROBE_INTERVAL_MS, RETURN_MS } from '../tuning/intervals.ts';
import type { JoinOptions, SessionOptions } from './session-types.ts';

/** Gets a player into a match, at its start, part-way or after a split, and lets others in. */
export class Membership<State, Input> {
  /** Undefined until a joiner is seated, and replaced when this peer merges into another group. */
  mesh: Mesh<State, Input> | undefined;
  readonly rejoinKey: string;
  readonly joinServer: JoinServer<State, Input>;
  /** True while the game's step throws. Rejoining would then only hold the others up again. */
  isGameFailing = false;
  readonly #context: PeerContext<State, Input>;
  readonly #meshSettings: MeshSettings;
  readonly #autoRejoin: boolean;
  #joinClient: JoinClient<State, Input> | undefined;
  #joinStartedAt = 0;
  #probedAt = 0;

  constructor(context: PeerContext<State, Input>, options: SessionOptions<State, Input>) {
    checkSeat(options);
    this.#context = context;
    this.rejoinKey = sessionKey(options);
    this.#autoRejoin = options.autoRejoin ?? true;
    this.#meshSettings = {
      dropAfterMs: requireMs('dropAfterMs', options.dropAfterMs ?? 5000),
      checksumInterval: requireInteger('checksumInterval', options.checksumInterval ?? 15, 0, 120),
      recoverFromDesync: options.recoverFromDesync ?? false,
    };
    this.joinServer = new JoinServer(context);
    if (options.join) this.#joinUnderWay(options.join);
    else this.#enter(firstRoster(context, this.rejoinKey));
  }

  /** Returns false for a packet that is not of this match. */
  receive(from: string, packet: Uint8Array): boolean {
    const { mesh } = this;
    const { timeline, refusal } = this.#context;
    if (mesh?.receive(from, packet) || this.#joinClient?.receive(from, packet)) return true;
    if (this.joinServer.receive(from, packet, timeline.confirmed.frame)) return true;
    const message = openMessage(packet);
    if (message?.kind === 'hello') {
      this.#joinClient?.receiveHello(from, message);
      if (mesh && !refusal) this.#answerHello(mesh, from, message);
    } else if (mesh && message?.kind === 'probe' && message.key === hashValue(this.rejoinKey)) {
      this.#receiveProbe(mesh.roster, from, message);
    } else {
      return false;
    }
    return true;
  }

  update(): void {
    if (this.#joinClient) this.#continueJoining(this.#joinClient);
    this.mesh?.update();
    if (this.mesh?.roster.started && !this.#joinClient) this.#probeDroppedPlayers(this.mesh.roster);
  }

  #enter(roster: Roster<State, Input>): void {
    const former = this.mesh;
    this.mesh = new Mesh(roster, this.#meshSettings);
    if (!former) return;
    former.abandon();
    announceMerge(former.roster, roster);
  }

  #joinUnderWay({ key, slots, via }: JoinOptions): void {
    const { players } = this.#context.options;
    let mask = 0;
    for (const slot of slots ?? []) mask |= 1 << requireInteger('join.slots', slot, 0, players.length - 1);
    const contacts = [...requireIds('join.via', via), ...players.filter((id) => id !== null)];
    this.#startJoining({ role: key === undefined ? 'open' : 'claim', slots: mask }, contacts);
  }

  #startJoining(greeting: JoinRequest['greeting'], contacts: readonly string[]): void {
    const context = this.#context;
    const { players, transport } = context.options;
    this.#joinStartedAt = context.now;
    this.#joinClient = new JoinClient(context, {
      greeting: { ...greeting, key: this.rejoinKey },
      contacts: new Set(contacts),
      load: (data, nonce) => this.#enter(loadWelcome(context, data, nonce)),
      handleVerdict: (_, { verdict }) => {
        if (verdict !== 'start' || this.mesh || !players.includes(transport.id)) return false;
        this.#joinClient = undefined;
        this.#enter(firstRoster(context, this.rejoinKey));
        return true;
      },
    });
  }

  #continueJoining(client: JoinClient<State, Input>): void {
    const context = this.#context;
    const result = client.update();
    const isLate = context.now - this.#joinStartedAt > (this.mesh ? RETURN_MS : context.connectTimeoutMs);
    if (result.status === 'pending' && !isLate) return;
    this.#joinClient = undefined;
    // A peer that has a group already plays on in it.
    if (!this.mesh)
      context.refuse(result.status === 'refused' ? result.refusal : timeoutRefusal(context.options.transport.id));
  }

  #answerHello(mesh: Mesh<State, Input>, from: string, message: MessageOf<'hello'>): void {
    const { roster } = mesh;
    this.joinServer.receiveHello(from, message, {
      epoch: roster.epoch,
      contacts: roster.links.map((link) => link.id),
      seat: (...request) => (this.#joinClient ? undefined : admitPlayer(mesh, ...request)),
      welcome: () => (mesh === this.mesh ? encodeWelcome(roster, message.nonce) : undefined),
    });
  }

  #probeDroppedPlayers(roster: Roster<State, Input>): void {
    const { now } = this.#context;
    if (now - this.#probedAt < PROBE_INTERVAL_MS) return;
    this.#probedAt = now;
    for (const { token, key, id } of roster.seats) if (!token && key && id) sendProbe(roster, id, hashValue(key));
  }

  #receiveProbe(roster: Roster<State, Input>, from: string, probe: MessageOf<'probe'>): void {
    if (!roster.started || this.#joinClient) return;
    if (!yieldsTo(roster, from, probe)) {
      // The sender joined the other side during a split, so this side would never probe it.
      if (!roster.seats.some((seat) => seat.id === from)) sendProbe(roster, from, probe.reply);
    } else if (this.#autoRejoin && !this.isGameFailing) {
      this.#startJoining({ role: 'return', slots: roster.ownSlots }, [from]);
    } else if (roster.linkTo(from)) {
      roster.exclude(probe.members);
    }
  }
}
