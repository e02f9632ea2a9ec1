import { requireInteger } from '../../core/base/support/checks.ts';
import { Contacts } from '../joining/contacts.ts';
import { JoinClient, type Request } from '../joining/join-client.ts';
import { type JoinHost, JoinServer } from '../joining/join-server.ts';
import { announceMerge } from '../joining/partition-merge.ts';
import { answerLateStart, type Probe, probeMissingPlayers, receiveProbe } from '../joining/probes.ts';
import { SeatRequest } from '../joining/seat-request.ts';
import { firstRoster } from '../mesh/handshake.ts';
import { slotsOf } from '../mesh/link.ts';
import { Mesh, type MeshSettings } from '../mesh/mesh.ts';
import type { Roster } from '../mesh/roster.ts';
import { maskOf } from '../mesh/slots.ts';
import { checkSeat, requireIds, requireMs, sessionKey } from '../peer/options.ts';
import type { PeerContext } from '../peer/peer-context.ts';
import { greetingOf, type MessageOf, openMessage } from '../protocol/messages.ts';
import { createNonce } from '../protocol/packet-checksum.ts';
import { timeoutRefusal } from '../protocol/terms.ts';
import { PROBE_INTERVAL_MS, RETURN_MS } from '../tuning/intervals.ts';
import type { JoinOptions, Refusal, SessionOptions } from './session-types.ts';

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
  #probedAt = 0;
  #request: SeatRequest<State, Input> | undefined;
  /** It lasts until this peer is seated, so that a seat won by an attempt that was given up is known as its own. */
  #nonce = createNonce();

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
    this.joinServer = new JoinServer(context, () => this.#describeHost());
    if (options.join) this.#joinUnderWay(options.join);
    else this.#enter(firstRoster(context, this.rejoinKey));
  }

  /** Whether this peer is on its way into a group, and so out of any that it plays in now. */
  get isJoining(): boolean {
    return this.#request !== undefined;
  }

  /** Returns false for a packet that is not of this match. */
  receive(from: string, packet: Uint8Array): boolean {
    const { mesh } = this;
    if (mesh?.receive(from, packet) || this.#request?.receive(from, packet)) return true;
    if (mesh && this.joinServer.receive(from, packet)) return true;
    const message = this.#context.refusal ? undefined : openMessage(packet);
    if (message?.kind === 'probe') return mesh !== undefined && this.#receiveProbe(mesh.roster, from, message);
    if (message?.kind === 'hello') this.#receiveHello(from, message);
    return message?.kind === 'hello';
  }

  update(elapsedMs: number): void {
    const { now, connectTimeoutMs, refusal } = this.#context;
    if (this.#request) this.#continueJoining(this.#request);
    const { mesh } = this;
    if (!mesh || refusal) return;
    const { roster } = mesh;
    if (!roster.started && !this.#request && now > connectTimeoutMs)
      roster.exclude(slotsOf(roster.links.filter((link) => !link.token)));
    mesh.update(elapsedMs);
    if (!roster.started || this.#request || now - this.#probedAt < PROBE_INTERVAL_MS) return;
    this.#probedAt = now;
    probeMissingPlayers(roster);
  }

  /** Says goodbye to the players, and tells spectators who may play on. */
  leave(): void {
    const { mesh } = this;
    if (!mesh) return;
    mesh.leave({ moved: false });
    this.joinServer.close([...mesh.roster.links.map((link) => link.id), ...new Set(mesh.roster.missing)]);
  }

  #describeHost(): JoinHost<State, Input> {
    const { mesh } = this;
    const { options, timeline } = this.#context;
    const players = [options.transport.id, ...(mesh?.roster.links ?? []).map((link) => link.id)];
    return { players, head: timeline.confirmed.frame, hops: 0, mesh: this.#request ? undefined : mesh };
  }

  #enter(roster: Roster<State, Input>): void {
    const former = this.mesh;
    this.mesh = new Mesh(roster, this.#meshSettings);
    if (!former) return;
    former.leave({ moved: true });
    if (former.roster.started) announceMerge(former.roster, roster);
  }

  #joinUnderWay({ key, slots, via }: JoinOptions): void {
    const { players } = this.#context.options;
    let mask = 0;
    for (const slot of slots ?? []) mask |= 1 << requireInteger('join.slots', slot, 0, players.length - 1);
    this.#startJoining({ role: key === undefined ? 'open' : 'claim', slots: mask }, [
      ...requireIds('join.via', via),
      ...players,
    ]);
  }

  #startJoining(request: Request, ids: readonly (string | null)[]): void {
    const context = this.#context;
    const client = new JoinClient(context, new Contacts(context.options.transport.id, ids), this.#nonce);
    this.#request = new SeatRequest(context, client, { ...request, key: this.rejoinKey });
  }

  #continueJoining(request: SeatRequest<State, Input>): void {
    const context = this.#context;
    const { players, transport } = context.options;
    const result = request.update();
    if (result.status === 'seated') {
      this.#request = undefined;
      this.#nonce = createNonce();
      this.#enter(result.roster);
    } else if (result.status === 'not-started' && !this.mesh && players.includes(transport.id)) {
      this.#request = undefined;
      this.#enter(firstRoster(context, this.rejoinKey));
    } else if (result.status === 'refused') {
      // A snapshot that can't be used says nothing against this peer, which plays on in the group that it has.
      if (this.mesh && result.refusal.reason === 'snapshot') this.#request = undefined;
      else this.#refuse(result.refusal);
    } else if (this.mesh) {
      if (this.#isReturnPointless(this.mesh.roster, request)) this.#request = undefined;
    } else if (context.now - request.searchStartedAt > context.connectTimeoutMs) {
      this.#refuse(timeoutRefusal(transport.id));
    }
  }

  /** Whether the other group has gone silent, or has come over to this one. */
  #isReturnPointless(roster: Roster<State, Input>, { searchStartedAt, source }: SeatRequest<State, Input>): boolean {
    const { now } = this.#context;
    return (
      now - searchStartedAt > RETURN_MS ||
      (roster.started && roster.links.some((link) => link.id === source?.id && !link.isDown(now)))
    );
  }

  #refuse(refusal: Refusal): void {
    this.leave();
    this.#request = undefined;
    this.mesh = undefined;
    this.#context.refuse(refusal);
  }

  #receiveHello(from: string, message: MessageOf<'hello'>): void {
    const roster = this.mesh?.roster;
    this.#request?.client.receiveHello(from, message);
    if (greetingOf(message)?.role === 'start' && roster?.started && !this.#request) answerLateStart(roster, from);
    else if (roster) this.joinServer.receiveHello(from, message);
  }

  #receiveProbe(roster: Roster<State, Input>, from: string, probe: Probe): boolean {
    const answer = this.#request ? 'stay' : receiveProbe(roster, from, probe);
    if (answer !== 'yield') return answer === 'stay';
    if (!roster.started || (this.#autoRejoin && !this.isGameFailing))
      this.#startJoining({ role: 'return', slots: roster.ownSlots }, [from]);
    else if (roster.linkTo(from)) roster.exclude(maskOf(probe.members, (hash) => hash));
    return true;
  }
}
