import assert from 'node:assert/strict';
import { createSimulation, fx } from 'tickback';
import { createSession, createSimulatedNetwork, createSpectator } from 'tickback/net';
import { hashValue } from '../../../core/base/state/hash.ts';
import { snapshotChecksum } from '../../../core/base/state/snapshot.ts';
import { tagGame } from '../../support/tag-game.ts';

export const FRAME_MS = 1000 / 60;
const NOTICES = ['started', 'refused', 'interrupted', 'resumed', 'dropped', 'joined', 'desync', 'restored', 'rollback'];

/** What a player presses on a frame: a digital stick and 8 buttons, with about 8 changes a second. */
export function scripted(player, frame) {
  const draw = (field, every) => hashValue([player, field, Math.floor((frame + field * 5) / every)]);
  const button = ['jump', 'b', 'c', 'd', 'e', 'f', 'g', 'h'][draw(0, 9) % 16];
  return {
    x: ((draw(1, 20) % 3) - 1) * fx.ONE,
    y: ((draw(2, 31) % 3) - 1) * fx.ONE,
    ...(button && { [button]: true }),
  };
}

/** Peers on a simulated network, each updated at its own rate, with all that they confirm and announce on record. */
export class Table {
  peers = [];

  /** `players` is a count or a list; all but those in `absent` sit down at once. */
  constructor({ players = 2, network = {}, game = tagGame, seed = 'seed', options = {}, absent = [] } = {}) {
    this.network = createSimulatedNetwork(network);
    this.players = typeof players === 'number' ? [...'abcdefgh'].slice(0, players) : players;
    this.common = { game, players: this.players, seed };
    this.options = options;
    for (const id of new Set(this.players)) if (id !== null && !absent.includes(id)) this.sit(id);
  }

  sit(id, options = {}) {
    const transport = options.transport ?? this.network.connect(id);
    return this.add(transport, createSession({ ...this.common, transport, ...this.options, ...options }));
  }

  watch(id, options = {}) {
    const transport = options.transport ?? this.network.connect(id);
    return this.add(transport, createSpectator({ ...this.common, transport, ...options }));
  }

  add(transport, session) {
    const heard = Object.fromEntries(NOTICES.map((name) => [name, []]));
    const peer = { id: transport.id, transport, session, heard, hz: 60, clockRate: 1, clock: 0, asleep: false };
    Object.assign(peer, { base: session.confirmedSnapshot, steps: [], nextAt: this.network.now });
    peer.read = (player) => scripted(player, session.frame + session.inputDelay);
    for (const name of NOTICES) session.on(name, (detail) => heard[name].push(detail));
    session.on('restored', (snapshot) => Object.assign(peer, { base: snapshot, steps: [] }));
    peer.stopRecording = session.on('confirmed', (step) => peer.steps.push(step));
    this.peers.push(peer);
    return peer;
  }

  /** The peer goes without a word, as a closed tab does. */
  vanish(peer) {
    peer.transport.close();
    this.peers = this.peers.filter((other) => other !== peer);
  }

  run(ms, afterUpdate) {
    const { network } = this;
    const end = network.now + ms;
    for (;;) {
      let peer: (typeof this.peers)[number];
      for (const other of this.peers) if (!peer || other.nextAt < peer.nextAt - 1e-6) peer = other;
      if (!peer || peer.nextAt >= end - 1e-6) break;
      network.advance(Math.max(0, peer.nextAt - network.now));
      if (!peer.asleep) {
        peer.session.update(peer.clock, peer.read);
        afterUpdate?.(peer);
      }
      peer.nextAt += 1000 / peer.hz;
      peer.clock += (1000 / peer.hz) * peer.clockRate;
    }
    network.advance(Math.max(0, end - network.now));
  }

  /** Runs, and returns the share of full speed at which the slowest of these peers confirmed frames. */
  speed(ms, peers = this.peers) {
    const before = peers.map((peer) => peer.session.confirmedFrame);
    this.run(ms);
    return Math.min(...peers.map((peer, i) => peer.session.confirmedFrame - before[i])) / (ms / FRAME_MS);
  }

  /** Each peer's confirmed states equal an offline run of its inputs, and all agree on every frame that they share. */
  assertAgreement(peers = this.peers) {
    const checksums = new Map();
    const shared = Math.min(...peers.map((peer) => peer.session.confirmedFrame));
    for (const { id, session, base, steps, heard } of peers) {
      assert.deepEqual(heard.desync, []);
      assert.equal(base.frame + steps.length, session.confirmedFrame);
      assert.ok(base.frame <= shared && shared > 0, `${id} has no frame in common with the others`);
      const offline = createSimulation({ ...this.common, players: this.players.length });
      if (base.frame > 0) offline.restore(base);
      for (const { inputs, disconnected, snapshot } of steps) {
        offline.step(
          inputs,
          [...this.players.keys()].filter((slot) => disconnected & (1 << slot)),
        );
        const checksum = snapshotChecksum(snapshot);
        assert.equal(checksum, offline.checksum(), `${id} differs from an offline run at frame ${snapshot.frame}`);
        assert.equal(checksum, checksums.get(snapshot.frame) ?? checksum, `${id} differs at frame ${snapshot.frame}`);
        checksums.set(snapshot.frame, checksum);
      }
      assert.deepEqual(session.confirmedState, offline.state);
    }
  }

  /** Each peer's confirmed state equals an offline run of the script itself, which the session had no hand in. */
  assertScripted(delay = 2) {
    const offline = createSimulation({ ...this.common, players: this.players.length });
    for (const { session } of [...this.peers].sort((a, b) => a.session.confirmedFrame - b.session.confirmedFrame)) {
      while (offline.frame < session.confirmedFrame)
        offline.step(this.players.map((_, player) => (offline.frame < delay ? {} : scripted(player, offline.frame))));
      assert.deepEqual(session.confirmedState, offline.state);
    }
  }
}
