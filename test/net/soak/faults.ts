import { hasStarted, isPlayer } from './cast.ts';

/** Each changes the match in one way. */
const FAULTS = {
  heal: ({ table }) => table.network.heal(),
  weather: ({ table }, { conditions }) => table.network.configure(conditions),
  lag: ({ table }, { latency }) => table.network.configure({ latency }),
  squeeze: (cast, { kind, who, ...conditions }) => cast.table.network.configurePeer(cast.pick(who).id, conditions),
  wifi: (cast, fault) => FAULTS.squeeze(cast, fault),
  hold: (cast, { who, ms }) => cast.table.network.hold(cast.pick(who).id, ms),
  cut: (cast, { who, whom }) => cast.table.network.cut(cast.pick(who).id, cast.pick(whom).id),
  unlink: (cast, { who, whom }) => cast.table.network.partition([cast.pick(who).id], [cast.pick(whom).id]),
  isolate(cast, { who }) {
    const ids = cast.table.peers.map((peer) => peer.id);
    cast.table.network.partition([cast.pick(who).id], ids);
  },
  split({ table }, { side }) {
    const idsOn = (bit) => table.peers.filter((_, index) => ((side >> index) & 1) === bit).map((peer) => peer.id);
    table.network.partition(idsOn(0), idsOn(1));
  },
  sleep(cast, { who }) {
    const peer = cast.pick(who);
    peer.asleep = !peer.asleep;
  },
  slow(cast, { who, stepMs }) {
    cast.pick(who).device.stepMs = stepMs;
  },
  delay: (cast, { who, frames }) => cast.pick(who, cast.players).session.setInputDelay(frames),
  window: (cast, { who, frames }) => cast.pick(who, cast.players).session.setPredictionWindow(frames),
  leave(cast, { who, politely }) {
    const peer = cast.pick(who);
    if (!cast.maySpare(peer)) return;
    peer.isClosing = true;
    if (politely) peer.session.close();
    cast.table.vanish(peer);
  },
  reload(cast, { who, newId, peer: settings }) {
    const peer = cast.pick(who, cast.players);
    // A joiner that was never seated has no slot to take back.
    if (!cast.maySpare(peer) || (peer.options.join && !hasStarted(peer))) return;
    cast.table.vanish(peer);
    const back = cast.sit(newId ? cast.newId() : peer.id, settings, { join: { key: peer.session.rejoinKey } });
    back.before = peer;
  },
  join: (cast, { via, peer }) => cast.sit(cast.newId(), peer, { join: { via: [cast.pick(via).id] } }),
  watch: (cast, { via, peer }) => cast.watch(cast.newId(), peer, { via: [cast.pick(via).id] }),
  desync(cast, { who }) {
    const { session, device } = cast.pick(who, cast.table.peers.filter(isPlayer));
    device.wrongFrames.add(session.frame + 1);
  },
  commands(cast, { who, count, bytes }) {
    for (let i = 0; i < count; i++) cast.command(cast.pick(who), bytes);
  },
  garbage: (cast, { who, whom, bytes }) =>
    cast.pick(who).transport.send(cast.pick(whom).id, Uint8Array.from(bytes), 'unreliable'),
};

export function strike(cast, fault) {
  FAULTS[fault.kind](cast, fault);
}

/** Ends every fault, and returns the time at which the last hold, queue and late arrival will be over. */
export function heal(cast, { healedWeather, faults }) {
  const { network, peers } = cast.table;
  network.heal();
  network.configure(healedWeather);
  for (const peer of cast.everyone) network.configurePeer(peer.id, {});
  for (const peer of peers) {
    peer.asleep = false;
    peer.device.stepMs = 0;
    if (isPlayer(peer)) peer.session.setPredictionWindow(peer.options.predictionWindow);
  }
  let now = 0;
  let clearAt = 0;
  for (const { fault, thenMs } of faults.toReversed()) {
    now -= thenMs;
    clearAt = Math.max(clearAt, fault.kind === 'hold' ? now + fault.ms : (fault.queueMs ?? 0));
  }
  return Math.max(network.now + clearAt, ...peers.map((peer) => peer.arrivedAt));
}
