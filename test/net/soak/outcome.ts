// What must hold once the network has healed.
import assert from 'node:assert/strict';
import { createSimulation } from 'tickback';
import { snapshotChecksum } from '../../../core/base/state/snapshot.ts';
import { hasStarted, isPlayer } from './cast.ts';

/** A spectator that is within two seconds of the players follows them. */
const FOLLOWING_FRAMES = 120;
/** After a desync, the peers have only the frames since their recovery in common. */
const RECENT_FRAMES = 60;

export function describePeers({ table }) {
  const describe = ({ id, session }) =>
    `${id} ${session.refusal?.reason ?? session.status} at ${session.confirmedFrame} [${session.players ?? session.source}]`;
  return table.peers.map(describe).join('; ');
}

/** Whether every live player is in one match, with the same state, and every spectator follows it. */
export function isWhole({ expected: live }) {
  const players = live.filter(isPlayer);
  const seats = players[0].session.players;
  const front = Math.min(...players.map(({ session }) => session.confirmedFrame));
  const frame = Math.min(...live.map(({ session }) => session.confirmedFrame));
  const traceOf = ({ steps, base }) => steps[frame - base.frame - 1]?.snapshot.state.trace;
  return (
    live.every(({ session }) => session.status === 'playing' || session.status === 'waiting') &&
    new Set(seats.filter((id) => id !== null)).size === players.length &&
    players.every(({ id, session }) => seats.includes(id) && `${session.players}` === `${seats}`) &&
    front - frame < FOLLOWING_FRAMES &&
    live.every((peer) => traceOf(peer) !== undefined && traceOf(peer) === traceOf(live[0]))
  );
}

/** Throws unless the story of the match bears out the reason for which a peer was refused. */
export function assertTrueRefusal(peer, { table }, { holders }, healedAt) {
  const { session, options, before } = peer;
  const isTaken = (slot) => [...(holders.get(slot) ?? [])].some((key) => key !== session.rejoinKey);
  const slots = peer.slots ?? before?.slots;
  let first = peer;
  while (first.before) first = first.before;
  const isTrue = {
    full: () =>
      isPlayer(peer) &&
      (slots
        ? slots.some(isTaken)
        : [...table.players.keys()].every((slot) => table.players[slot] !== null || isTaken(slot))),
    // Its seat has gone to another, or its key never reached the side that refused it.
    key: () => before && (slots.some(isTaken) || first.options.join || !first.hasMetAll),
    timeout: () => !hasStarted(peer) && (options.connectTimeoutMs <= 2000 || peer.arrivedAt < healedAt + 5000),
  }[session.refusal.reason];
  assert.ok(isTrue?.(), `${peer.id} was refused for no true reason: ${session.refusal.message}`);
}

/** Each peer's states and events are those of an offline run of its inputs, and the peers agree with each other. */
export function assertOneHistory({ table, mayDesync, expected: live }, monitor) {
  const checksums = new Map();
  const from = mayDesync ? Math.min(...live.map(({ session }) => session.confirmedFrame)) - RECENT_FRAMES : 0;
  for (const { id, base, steps, device, confirmedEvents, session } of live) {
    const offline = createSimulation({ ...table.common, game: device.game, players: table.players.length });
    const events = [];
    offline.on('event', ({ status, frame, data }) => status === 'confirmed' && events.push(`${frame} ${data.player}`));
    if (base.frame > 0) offline.restore(base);
    for (const { inputs, disconnected, commands, snapshot } of steps) {
      for (const { data, player } of commands) offline.command(data, player);
      const { frame, state, random } = snapshot;
      offline.step(
        inputs,
        [...table.players.keys()].filter((slot) => disconnected & (1 << slot)),
      );
      assert.equal(state.trace, offline.state.trace, `${id} differs from an offline run at frame ${frame}`);
      if (frame < from) continue;
      const checksum = snapshotChecksum({ frame, random, state: { ...state, pad: 0 } });
      assert.equal(checksum, checksums.get(frame) ?? checksum, `${id} differs from the others at frame ${frame}`);
      checksums.set(frame, checksum);
      monitor.assertFinal(id, frame, state);
    }
    assert.deepEqual(session.confirmedState, offline.state);
    assert.deepEqual(confirmedEvents.sort(), events.sort(), `${id} confirmed other events than an offline run`);
  }
}

/** Every command of each player that is still there lands, once and in order. Of one that has gone, the first ones do. */
export function assertCommandsLandOnce({ table, hasCommands, everyone, expected }) {
  if (!hasCommands) return;
  const players = expected.filter(isPlayer);
  const landedOf = (peer) =>
    players[0].session.confirmedState.landed
      .map((line) => line.split(' ')[2].split(':').map(Number))
      .flatMap(([sender, serial]) => (everyone[sender] === peer ? [serial] : []));
  const isWaiting = () => players.some((peer) => landedOf(peer).length < peer.commandCount);
  for (let ms = 0; ms < 60_000 && isWaiting(); ms += 500) table.run(500);
  for (const peer of everyone) {
    const landed = landedOf(peer);
    const inOrder = [...Array(players.includes(peer) ? peer.commandCount : landed.length).keys()];
    assert.deepEqual(landed, inOrder, `the commands of ${peer.id} landed as ${landed}, of ${peer.commandCount}`);
  }
}

/** The players close. Each spectator must reach the last frame that its players confirmed, and be told of the end. */
export function assertSpectatorsSeeTheEnd({ table, expected }) {
  const players = expected.filter(isPlayer);
  const spectators = expected.filter((peer) => !isPlayer(peer));
  if (spectators.length === 0) return;
  const last = Math.min(...players.map(({ session }) => session.confirmedFrame));
  for (const peer of players) {
    peer.isClosing = true;
    peer.session.close();
  }
  for (let ms = 0; ms < 15_000 && !spectators.every(({ session }) => session.ended); ms += 500) table.run(500);
  for (const { id, session, heard } of spectators)
    assert.ok(heard.ended.at(-1)?.frame >= last, `${id} is ${session.status} at frame ${session.frame} of ${last}`);
}
