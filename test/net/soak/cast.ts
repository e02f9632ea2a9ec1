import { shopGame, tagGame } from '../../support/tag-game.ts';
import { Device, paddedGame, scripted, Table } from '../support/table.ts';

/** Fewer than a session keeps, so that each one must land. */
const MAX_COMMANDS = 200;

export const isPlayer = (peer) => 'rejoinKey' in peer.session;
export const isLive = (peer) => peer.session.status !== 'refused';
export const hasStarted = (peer) => peer.heard.started.length > 0;

/** The peers of a scenario, as they come and go. */
export class Cast {
  /** Every peer that there has been. */
  everyone = [];
  #newcomers = 0;

  constructor(scenario, onArrival) {
    const { seed, players, moreSlots, discovery, stateBytes, settings, weather, faults } = scenario;
    const ids = [...'abcdefgh'].slice(0, players.length);
    const slots = [...ids, ...moreSlots.map((kind) => (kind === 'open' ? null : 'a'))].slice(0, 8);
    this.onArrival = onArrival;
    this.mayDesync = faults.some(({ fault }) => fault.kind === 'desync');
    this.hasCommands = Boolean(settings);
    const game = settings ? shopGame : tagGame;
    this.game = stateBytes > 0 ? paddedGame(stateBytes, game) : game;
    this.table = new Table({
      players: slots,
      absent: ids,
      game: this.game,
      settings: settings ? { ...settings, pad: 'x'.repeat(settings.pad) } : undefined,
      discovery,
      network: { seed, ...weather },
    });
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

  /** Has a player give a command whose id names the player's session and the command's place in its order. */
  command(peer, bytes = 0) {
    if (!this.hasCommands || !isPlayer(peer) || !isLive(peer) || peer.commandCount >= MAX_COMMANDS) return;
    peer.session.command({ id: `${this.everyone.indexOf(peer)}:${peer.commandCount++}`, pad: 'x'.repeat(bytes) });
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

  #arrive(how, id, { lateMs, hz, clockRate, connectTimeoutMs, commandEveryMs, ...settings }, more) {
    const options = { ...settings, connectTimeoutMs: connectTimeoutMs ?? Infinity, ...more };
    const { maxSpectators } = options;
    const own = how === 'sit' ? options : { maxSpectators, connectTimeoutMs: options.connectTimeoutMs, ...more };
    const peer = this.table[how](id, { ...own, device: new Device(0, this.game) });
    Object.assign(peer, { hz, clockRate, options, nextAt: peer.nextAt + lateMs, arrivedAt: peer.nextAt + lateMs });
    Object.assign(peer, { commandEveryMs, commandCount: 0, commandedAt: 0 });
    if (this.hasCommands) {
      const { session } = peer;
      const aimed = (frame) => ({ item: frame >> 5, aim: (frame >> 4) * 9001 });
      peer.read = (player) => ({ ...scripted(player, session.frame + session.inputDelay), ...aimed(session.frame) });
    }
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
