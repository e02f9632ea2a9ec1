import { tagGame } from '../../support/tag-game.ts';
import { Device, paddedGame, Table } from '../support/table.ts';

export const isPlayer = (peer) => 'rejoinKey' in peer.session;
export const isLive = (peer) => peer.session.status !== 'refused';
export const hasStarted = (peer) => peer.heard.started.length > 0;

/** The peers of a scenario, as they come and go. */
export class Cast {
  /** Every peer that there has been. */
  everyone = [];
  #newcomers = 0;

  constructor(scenario, onArrival) {
    const { seed, players, moreSlots, discovery, stateBytes, weather, faults } = scenario;
    const ids = [...'abcdefgh'].slice(0, players.length);
    const slots = [...ids, ...moreSlots.map((kind) => (kind === 'open' ? null : 'a'))].slice(0, 8);
    this.onArrival = onArrival;
    this.mayDesync = faults.some(({ fault }) => fault.kind === 'desync');
    this.game = stateBytes > 0 ? paddedGame(stateBytes) : tagGame;
    this.table = new Table({ players: slots, absent: ids, game: this.game, discovery, network: { seed, ...weather } });
    for (const [index, id] of ids.entries()) this.sit(id, players[index], {});
  }

  get players() {
    return this.table.peers.filter((peer) => isPlayer(peer) && isLive(peer));
  }

  /** Those who must end in one match: all that are live, but for one that has no way to learn of any player. */
  get expected() {
    const { table } = this;
    const live = table.peers.filter(isLive);
    const knows = ({ options }, { id }) => [...table.players, ...((options.join ?? options).via ?? [])].includes(id);
    const hasContact = (peer) => live.some((other) => other !== peer && hasStarted(other) && knows(peer, other));
    const isNewcomer = (peer) => !hasStarted(peer) && (peer.options.join || !isPlayer(peer));
    const mayBeStranded = (peer) => isNewcomer(peer) || (!isPlayer(peer) && !live.some(({ id }) => id === 'a'));
    return live.filter((peer) => table.discovery || !mayBeStranded(peer) || hasContact(peer));
  }

  pick(who, peers = this.table.peers) {
    return peers[who % peers.length];
  }

  newId() {
    return `n${this.#newcomers++}`;
  }

  sit(id, settings, options) {
    return this.#arrive('sit', id, settings, { recoverFromDesync: this.mayDesync, ...options });
  }

  watch(id, settings, options) {
    return this.#arrive('watch', id, settings, options);
  }

  /** Whether there is still a match to come back to without this peer, and a way to find it. */
  maySpare(peer) {
    if (!isPlayer(peer) || !isLive(peer)) return true;
    // With no discovery, one id has to last, or a peer that was cut off would know of nobody.
    if (!this.table.discovery && peer.id === 'a') return false;
    const holdsMatch = (other) =>
      hasStarted(other) || (!other.options.join && other.options.connectTimeoutMs < Infinity);
    return this.players.some((other) => other !== peer && holdsMatch(other));
  }

  #arrive(how, id, { lateMs, hz, clockRate, connectTimeoutMs, ...settings }, more) {
    const options = { ...settings, connectTimeoutMs: connectTimeoutMs ?? Infinity, ...more };
    const peer = this.table[how](id, { ...options, device: new Device(0, this.game) });
    Object.assign(peer, { hz, clockRate, options, nextAt: peer.nextAt + lateMs, arrivedAt: peer.nextAt + lateMs });
    // A merge may take it back before a frame that it got wrong, which would then strike after the network has healed.
    peer.session.on('restored', () => {
      for (const frame of peer.device.wrongFrames)
        if (frame > peer.session.frame) peer.device.wrongFrames.delete(frame);
    });
    this.everyone.push(peer);
    this.onArrival(peer);
    return peer;
  }
}
