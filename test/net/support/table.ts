import assert from 'node:assert/strict';
import { createSimulation, defineGame, fx } from 'tickback';
import { createSession, createSimulatedNetwork, createSpectator } from 'tickback/net';
import { hashValue } from '../../../core/base/state/hash.ts';
import { snapshotChecksum } from '../../../core/base/state/snapshot.ts';
import { tagGame } from '../../support/tag-game.ts';

export const FRAME_MS = 1000 / 60;
const NOTICES = [
  'ended',
  'started',
  'refused',
  'interrupted',
  'resumed',
  'dropped',
  'joined',
  'desync',
  'restored',
  'rollback',
];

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

/** Gives a peer an analogue stick that differs on every frame, so that every prediction of it is wrong. */
export function tremble(peer) {
  const noise = (player, axis) => (hashValue([player, axis, peer.session.frame]) % 3000) - 1500;
  peer.read = (player) => ({ x: fx.HALF + noise(player, 0), y: noise(player, 1) });
}

/** What a loop allows for the steps of one update. */
const BUDGET_MS = 10;

/** A machine on which each step takes `stepMs` of virtual time, and which gets the steps in `wrongFrames` wrong. */
export class Device {
  busyMs = 0;
  wrongFrames = new Set();
  hasTime = () => this.busyMs < BUDGET_MS;

  constructor(stepMs = 0, game = tagGame) {
    this.stepMs = stepMs;
    const step = (state, inputs, ctx) => {
      this.busyMs += this.stepMs;
      game.step(state, inputs, ctx);
      if (this.wrongFrames.has(ctx.frame)) state.trace ^= 1 + (ctx.frame % 1000);
    };
    this.game = defineGame({ ...game, step });
  }
}

/** The tag game with a state of about this many bytes more, which don't compress. */
export function paddedGame(bytes, game = tagGame) {
  let dice = 1;
  const letter = () => {
    dice = (dice * 48_271) % 2_147_483_647;
    return String.fromCharCode(33 + (dice % 90));
  };
  const pad = Array.from({ length: bytes / 1000 }, () => Array.from({ length: 1000 }, letter).join(''));
  return defineGame({ ...game, init: (ctx) => ({ ...game.init(ctx), pad }) });
}

/** Peers on a simulated network, each updated at its own rate, with all that they confirm and announce on record. */
export class Table {
  peers = [];

  /** `players` is a count or a list; all but those in `absent` sit down at once. */
  constructor({
    players = 2,
    network = {},
    game = tagGame,
    seed = 'seed',
    settings = undefined,
    options = {},
    absent = [],
    discovery = true,
  } = {}) {
    this.discovery = discovery;
    this.network = createSimulatedNetwork(network);
    this.players = typeof players === 'number' ? [...'abcdefgh'].slice(0, players) : players;
    this.common = { game, players: this.players, seed, settings };
    this.options = options;
    for (const id of new Set(this.players)) if (id !== null && !absent.includes(id)) this.sit(id);
  }

  sit(id, options = {}) {
    return this.add(id, createSession, { ...this.options, ...options });
  }

  watch(id, options = {}) {
    return this.add(id, createSpectator, options);
  }

  /** Without `discovery`, it is a transport that can't list its peers. */
  connect(id) {
    const transport = this.network.connect(id);
    return this.discovery ? transport : { ...transport, peers: undefined };
  }

  add(id, create, { device, transport = this.connect(id), ...options }) {
    const session = create({ ...this.common, transport, ...(device && { game: device.game }), ...options });
    const heard = Object.fromEntries(NOTICES.map((name) => [name, []]));
    const peer = { id: transport.id, transport, session, device, heard, hz: 60, clockRate: 1, clock: 0, asleep: false };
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
      if (peer.device) peer.device.busyMs = 0;
      if (!peer.asleep) {
        peer.session.update(peer.clock, peer.read, peer.device?.hasTime);
        afterUpdate?.(peer);
      }
      // A device that is still busy misses refreshes.
      const refreshes = Math.max(1, Math.ceil(((peer.device?.busyMs ?? 0) * peer.hz) / 1000));
      peer.nextAt += (refreshes * 1000) / peer.hz;
      peer.clock += ((refreshes * 1000) / peer.hz) * peer.clockRate;
    }
    network.advance(Math.max(0, end - network.now));
  }

  /** Runs until `isDone`, for at most `ms`, and returns the time that it took. */
  until(isDone, ms = 15_000, afterUpdate = undefined) {
    const start = this.network.now;
    while (!isDone()) {
      assert.ok(this.network.now - start < ms, `it did not happen in ${ms} ms: ${isDone}`);
      this.run(FRAME_MS, afterUpdate);
    }
    return this.network.now - start;
  }

  /** Runs, and returns the share of full speed at which the slowest of these peers confirmed frames. */
  speed(ms, peers = this.peers) {
    const before = peers.map((peer) => peer.session.confirmedFrame);
    this.run(ms);
    return Math.min(...peers.map((peer, i) => peer.session.confirmedFrame - before[i])) / (ms / FRAME_MS);
  }

  /** Runs, and returns the longest time for which one of these peers stayed on a frame. */
  longestFreeze(ms, peers = this.peers, afterUpdate = undefined) {
    const last = new Map(peers.map((peer) => [peer, { frame: peer.session.frame, at: this.network.now }]));
    let longest = 0;
    this.run(ms, (peer) => {
      afterUpdate?.(peer);
      const seen = last.get(peer);
      if (!seen) return;
      longest = Math.max(longest, this.network.now - seen.at);
      if (peer.session.frame !== seen.frame) last.set(peer, { frame: peer.session.frame, at: this.network.now });
    });
    return longest;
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
      for (const { inputs, disconnected, commands, snapshot } of steps) {
        for (const { data, player } of commands) offline.command(data, player);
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
