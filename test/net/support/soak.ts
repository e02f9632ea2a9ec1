import assert from 'node:assert/strict';
import { SeededRandom, seedState } from '../../../core/base/state/random.ts';
import { Table } from './table.ts';

/** Long enough for a time-out, an agreement and a few reunions in a row. */
const SETTLE_MS = 40_000;

const isPlayer = (peer) => 'rejoinKey' in peer.session;

/** Each changes the match in one way. */
const FAULTS = {
  weather: ({ table, random }) => table.network.configure(conditions(random)),
  cut: ({ table, pick }) => table.network.cut(pick().id, pick().id),
  link: ({ table, pick }) => table.network.partition([pick().id], [pick().id]),
  split({ table, random }) {
    const ids = random.shuffle(table.peers.map((peer) => peer.id));
    table.network.partition(ids.splice(0, random.int(1, ids.length)), ids);
  },
  heal: ({ table }) => table.network.heal(),
  sleep({ pick }) {
    const peer = pick();
    peer.asleep = !peer.asleep;
  },
  delay: ({ pickPlayer, random }) => pickPlayer().session.setInputDelay(random.pick([0, 1, 2, 5, 12, 'auto'])),
  window: ({ pickPlayer, random }) => pickPlayer().session.setPredictionWindow(random.pick([0, 4, 8, 20])),
  leave({ table, pick, random, anchor }) {
    const peer = pick();
    if (peer === anchor) return;
    if (random.int(0, 1)) peer.session.close();
    table.vanish(peer);
  },
  reload({ table, pickPlayer, random, anchor, arrive, freshId }) {
    const peer = pickPlayer();
    if (peer === anchor || peer.heard.started.length === 0) return;
    table.vanish(peer);
    arrive(table.sit(random.pick([peer.id, freshId()]), { join: { key: peer.session.rejoinKey } }));
  },
  join: ({ table, arrive, freshId }) => arrive(table.sit(freshId(), { join: {} })),
  watch: ({ table, arrive, freshId, pick }) => arrive(table.watch(freshId(), { via: [pick().id] })),
  garbage({ pick, random }) {
    const data = Uint8Array.from({ length: random.int(0, 40) }, () => random.int(0, 255));
    pick().transport.send(pick().id, data, 'unreliable');
  },
};

function conditions(random) {
  const latency = random.int(0, 150);
  const [loss, duplication, reordering, burstChance] = [25, 10, 10, 1].map((most) => random.int(0, most) / 100);
  return { latency, jitter: random.int(0, Math.min(30, latency)), loss, duplication, reordering, burstChance };
}

/** Those who play together compare checksums, so a split brain among them shows here while the faults last. */
function assertNoDesync(table) {
  for (const peer of table.peers) assert.deepEqual(peer.heard.desync, [], `${peer.id} reported a desync`);
}

function isWhole(table) {
  const live = table.peers.filter(({ session }) => session.status !== 'refused');
  const ids = live.filter(isPlayer).map((peer) => peer.id);
  const seats = ({ session }) => new Set(session.players.filter((id) => id !== null));
  const seesAll = (peer) => seats(peer).size === ids.length && ids.every((id) => seats(peer).has(id));
  return live.every(
    (peer) => ['playing', 'waiting'].includes(peer.session.status) && (!isPlayer(peer) || seesAll(peer)),
  );
}

/** Plays one match with random faults, mends the network, and throws unless all come together and go on as one. */
export function soakMatch(seed, log = (_line) => {}) {
  const random = new SeededRandom(seedState(`soak ${seed}`));
  // Nonces decide who wins a race for a slot, so they are seeded too.
  const nonces = new SeededRandom(seedState(`nonces ${seed}`));
  globalThis.crypto.getRandomValues = (words) => words.fill(nonces.int(1, 0x7fffffff));
  const ids = [...'abcdefgh'].slice(0, random.pick([2, 2, 3, 3, 4, 4, 5, 8]));
  const players = [...ids, ...[random.pick(ids), null, null].filter(() => random.int(0, 2) === 0)].slice(0, 8);
  const options = { dropAfterMs: random.pick([1500, 3000, 5000]), checksumInterval: random.pick([1, 15]) };
  const table = new Table({ players, options, seed: `${seed}`, network: { seed, ...conditions(random) } });
  const arrive = (peer) =>
    Object.assign(peer, { hz: random.pick([30, 60, 60, 144]), clockRate: 1 + random.int(-5, 5) / 1000 });
  for (const peer of table.peers) arrive(peer);
  while (table.peers.some((peer) => peer.heard.started.length === 0) && table.network.now < 10_000) table.run(100);
  let newcomers = 0;
  const context = {
    table,
    random,
    arrive,
    // One player stays throughout, so that there is a match to come back to.
    anchor: random.pick(table.peers),
    freshId: () => `n${newcomers++}`,
    pick: () => random.pick(table.peers),
    pickPlayer: () => random.pick(table.peers.filter(isPlayer)),
  };
  log(`${players} ${JSON.stringify(options)}`);
  for (let faults = random.int(1, 10); faults > 0; faults--) {
    const name = random.pick(Object.keys(FAULTS));
    FAULTS[name](context);
    log(
      `${Math.round(table.network.now)} ms: ${name}; ${table.peers.map(({ id, asleep }) => (asleep ? `(${id})` : id))}`,
    );
    table.run(random.pick([0, 30, 200, 700, 1500, options.dropAfterMs + random.int(-300, 600)]));
    assertNoDesync(table);
  }
  table.network.heal();
  for (const peer of table.peers) {
    peer.asleep = false;
    if (isPlayer(peer)) peer.session.setPredictionWindow(8);
  }
  const deadline = table.network.now + SETTLE_MS;
  const describe = ({ id, session }) =>
    `${id} ${session.status} ${session.confirmedFrame} ${session.players ?? session.source}`;
  for (let calm = 0; calm < 8; calm = isWhole(table) ? calm + 1 : 0) {
    assert.ok(table.network.now < deadline, `they did not come together: ${table.peers.map(describe).join('; ')}`);
    table.run(250);
  }
  const live = table.peers.filter(({ session }) => session.status !== 'refused');
  assert.ok(table.speed(3000, live) > 0.3, `the match hangs: ${live.map(describe).join('; ')}`);
  table.assertAgreement(live);
  return table;
}
