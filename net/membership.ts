import { requireInteger } from '../core/support/errors.ts';
import { encodeWelcome, loadWelcome, seatCaller } from './guests/admission.ts';
import { type Call, Caller } from './guests/caller.ts';
import { Reception } from './guests/reception.ts';
import { sendProbes, yieldsTo } from './guests/reunion.ts';
import { firstRoster } from './mesh/handshake.ts';
import { Mesh, type MeshSettings } from './mesh/mesh.ts';
import { checkSeat, requireIds, requireKey, requireMs } from './options.ts';
import { decodeMessage, type MessageOf } from './protocol/messages.ts';
import { createNonce, isSealed, OPEN_KEY } from './protocol/seal.ts';
import { timeoutRefusal } from './protocol/terms.ts';
import type { JoinOptions, SessionOptions } from './session-types.ts';
import type { Station } from './station.ts';

const PROBE_INTERVAL_MS = 500;
/** An attempt to return to another group is given up after this long. Its next probe starts another. */
const RETURN_MS = 15_000;

/** Gets a player into a match, at its start, part-way or after a split, and lets others in. */
export class Membership<State, Input> {
  /** Undefined until a joiner is seated, and replaced when this peer returns to another group. */
  mesh: Mesh<State, Input> | undefined;
  readonly key: string;
  readonly reception: Reception<State, Input>;
  /** Set while the game's step throws: coming back would only hold the others up again. */
  faulty = false;
  private readonly station: Station<State, Input>;
  private readonly settings: MeshSettings;
  private readonly autoRejoin: boolean;
  private caller: Caller<State, Input> | undefined;
  private probedAt = 0;

  constructor(station: Station<State, Input>, options: SessionOptions<State, Input>) {
    checkSeat(options);
    const { join } = options;
    const randomKey = [0, 0, 0].map(() => createNonce().toString(36).padStart(7, '0')).join('');
    this.station = station;
    this.key =
      join?.key === undefined
        ? requireKey('rejoinKey', options.rejoinKey ?? randomKey)
        : requireKey('join.key', join.key);
    this.autoRejoin = options.autoRejoin ?? true;
    this.settings = {
      dropAfterMs: requireMs('dropAfterMs', options.dropAfterMs ?? 5000),
      checksumInterval: requireInteger('checksumInterval', options.checksumInterval ?? 15, 0, 120),
      recoverFromDesync: options.recoverFromDesync ?? false,
    };
    this.reception = new Reception(station, {
      epoch: () => this.mesh?.roster.epoch ?? 0,
      contacts: () => this.mesh?.roster.links.map((link) => link.id) ?? [],
      head: () => station.timeline.confirmed.frame,
      seat: (from, nonce, greeting) =>
        this.mesh?.started && !this.caller ? seatCaller(station, this.mesh, from, nonce, greeting) : undefined,
      welcome: (nonce) => this.mesh && encodeWelcome(station, this.mesh.roster, nonce),
    });
    if (join) this.join(join);
    else this.mesh = new Mesh(station, firstRoster(station, createNonce(), this.key), this.settings);
  }

  /** Returns false for a packet that is not of this match. */
  receive(from: string, packet: Uint8Array): boolean {
    const { mesh, caller, reception } = this;
    if (mesh?.receive(from, packet) || caller?.receive(from, packet) || reception.receive(from, packet)) return true;
    if (!isSealed(packet, OPEN_KEY)) return false;
    const message = decodeMessage(packet);
    if (message.kind === 'probe') return this.receiveProbe(from, message);
    if (message.kind !== 'hello') return false;
    caller?.receiveHello(from, message);
    if (mesh && !this.station.refusal) reception.receiveHello(from, message);
    return true;
  }

  update(waiting: boolean): void {
    const { station } = this;
    if (this.caller) this.pursue(this.caller);
    this.mesh?.update(waiting);
    if (!this.mesh?.started || this.caller || station.now - this.probedAt < PROBE_INTERVAL_MS) return;
    this.probedAt = station.now;
    sendProbes(station, this.mesh);
  }

  private join({ key, slots = [], via }: JoinOptions): void {
    const { players } = this.station.options;
    const contacts = [...requireIds('join.via', via), ...players.filter((id) => id !== null)];
    let mask = 0;
    for (const slot of slots) mask |= 1 << requireInteger('a slot in join.slots', slot, 0, players.length - 1);
    this.call({ role: key === undefined ? 'open' : 'claim', slots: mask }, contacts);
  }

  private call(greeting: Call['greeting'], contacts: readonly string[]): void {
    const { station } = this;
    this.caller = new Caller(station, {
      greeting: { ...greeting, key: this.key },
      contacts,
      load: (data, _source, nonce) => {
        const roster = loadWelcome(station, data, nonce);
        const former = this.mesh;
        former?.leave();
        this.mesh = new Mesh(station, roster, this.settings);
        if (former) this.mesh.announceChangesSince(former);
      },
    });
  }

  private pursue(caller: Caller<State, Input>): void {
    const { station, mesh } = this;
    caller.update();
    const late = station.now - caller.startedAt > (mesh ? RETURN_MS : station.connectTimeoutMs);
    if (!caller.loaded && !caller.refusal && !late) return;
    this.caller = undefined;
    if (!this.mesh) station.refuse(caller.refusal ?? timeoutRefusal(station.id));
  }

  private receiveProbe(from: string, probe: MessageOf<'probe'>): boolean {
    const { mesh } = this;
    if (probe.key !== this.key) return false;
    if (!mesh?.started || this.caller || !yieldsTo(mesh, from, probe)) return true;
    if (this.autoRejoin && !this.faulty) this.call({ role: 'return' }, [from]);
    else mesh.roster.exclude(mesh.roster.linkTo(from) ? probe.members : 0);
    return true;
  }
}
