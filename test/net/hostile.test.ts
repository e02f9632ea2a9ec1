import fc from 'fast-check';
import { defineGame } from 'tickback';
import { describe, expect, test } from 'vitest';
import { BitWriter } from '../../core/base/bytes/bits.ts';
import { FRAME_TOPIC, OPEN_KEY } from '../../net/protocol/constants.ts';
import { decodeMessage, encodeMessage, greetingOf, hello } from '../../net/protocol/messages.ts';
import { finishPacket, hasChecksum, linkKey } from '../../net/protocol/packet-checksum.ts';
import { termsOf } from '../../net/protocol/terms.ts';
import { tagGame } from '../support/tag-game.ts';
import { anyMessage } from './support/arbitrary.ts';
import { Table } from './support/table.ts';

const network = { latency: 20, jitter: 5 };

/** A running match whose last player can also send whatever it likes, under its true checksum. */
function withRogue(players, options = {}) {
  const id = [...'abcdefgh'][players - 1];
  const table = new Table({ players, network, options, absent: [id] });
  const inner = table.network.connect(id);
  const keys = new Map();
  const sent = [];
  const send = (to, data, lane) => {
    const message = hasChecksum(data, OPEN_KEY) && decodeMessage(data);
    if (message.echo) keys.set(to, linkKey(message.nonce, message.echo));
    sent.push([to, data]);
    inner.send(to, data, lane);
  };
  const rogue = table.sit(id, { transport: { ...inner, send } });
  table.run(600);
  const raw = (to, data) => inner.send(to, data, 'unreliable');
  return { table, rogue, sent, keys, raw, say: (to, message) => raw(to, encodeMessage(message, keys.get(to))) };
}

function sealed(body, key) {
  const out = new BitWriter();
  for (const byte of body) out.bits(byte, 8);
  return finishPacket(out, key);
}

test('garbage, and true packets that are cut short or have bits flipped, are counted and change nothing', () => {
  const { table, sent, raw } = withRogue(2);
  const garbage = fc.sample(fc.uint8Array({ maxLength: 60 }), 300);
  let count = 0;
  for (let round = 0; round < 100; round++) {
    const [, packet] = sent.at(-1);
    const flipped = Array.from({ length: packet.length * 8 }, (_, bit) =>
      packet.map((byte, i) => (i === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte)),
    );
    const bad = [
      ...garbage.splice(0, 3),
      ...flipped,
      packet.subarray(0, round % packet.length),
      new Uint8Array(20_000),
    ];
    for (const data of bad) raw('a', data);
    count += bad.length;
    table.run(17);
  }
  table.run(100);
  const { unrecognised } = table.peers[0].session.stats().rejected;
  expect(unrecognised - count).toBeOneOf([0, 1, 2]);
  expect(table.peers[0].session.confirmedFrame).toBeGreaterThan(125);
  table.assertScripted();
});

test('packets of long ago that come again change nothing', () => {
  const { table, sent, raw } = withRogue(2);
  table.run(20_000);
  const agesInPackets = [3, 40, 130, 200, 256, 500, 1024];
  const before = table.peers[0].session.confirmedFrame;
  table.run(10_000, () => {
    for (const age of agesInPackets) raw(...sent.at(-age));
    expect(Math.abs(table.peers[0].session.stats().pace - 1)).toBeLessThan(0.01);
  });
  expect(table.peers[0].session.confirmedFrame - before).toBeGreaterThan(590);
  expect(table.peers[0].heard.desync).toEqual([]);
  table.assertScripted();
});

describe("a player can't speak for a slot that is not its own", () => {
  test('by relaying inputs, by voting a stranger into it, or by announcing a decision', () => {
    const { table, say } = withRogue(3);
    const [a] = table.peers;
    const vote = {
      kind: 'vote',
      epoch: 0,
      decided: false,
      leavers: 0,
      saidGoodbye: 0,
      ends: [0, 0, 0],
      joiners: [undefined, undefined, undefined],
      start: 0,
    };
    say('a', { kind: 'relay', epoch: 0, slot: 1, start: a.session.confirmedFrame, inputs: Uint8Array.of(99, 0) });
    say('a', {
      ...vote,
      start: 90,
      leavers: 2,
      joiners: [undefined, { id: 'x', key: 'a guess', nonce: 1 }, undefined],
    });
    say('a', { ...vote, decided: true, leavers: 2, ends: [0, 5, 0] });
    table.run(1000);
    expect(a.session.stats().rejected.unauthorised).toBe(3);
    expect(a.session.players).toEqual(['a', 'b', 'c']);
    table.assertScripted();
  });

  test("by sending its packets under another's id, or in a forward while that player can be heard", () => {
    const { table, sent, say, raw } = withRogue(3);
    const stranger = table.network.connect('x');
    table.run(500, () => {
      const [, packet] = sent.findLast(([to]) => to === 'a');
      stranger.send('a', packet, 'unreliable');
      raw('b', packet);
      say('a', { kind: 'forward', slot: 1, arrived: true, asking: false, packet });
    });
    for (const { session } of table.peers.slice(0, 2))
      expect(session.stats().rejected.unrecognised).toBeGreaterThan(50);
    table.assertScripted();
  });
});

describe('nothing that a player sends crashes or hangs the others', () => {
  const survives = (attack) => {
    const { table, rogue, ...tools } = withRogue(3, { dropAfterMs: 400, recoverFromDesync: true });
    attack(tools, table);
    table.run(300);
    table.vanish(rogue);
    // Long enough for the others to come together again, if it has turned them against each other.
    table.run(4000);
    expect(table.speed(500)).toBeGreaterThan(0.5);
  };

  test('any bytes under its true checksum', () => {
    const bodies = fc.array(fc.uint8Array({ minLength: 1, maxLength: 40 }), { minLength: 100, maxLength: 200 });
    const attack = (list) =>
      survives(({ raw, keys }, table) => {
        for (const body of list) raw('a', sealed(body, keys.get('a')));
        for (const body of list) raw('b', sealed(body, OPEN_KEY));
        table.run(100);
        const { malformed, unrecognised } = table.peers[0].session.stats().rejected;
        expect(malformed + unrecognised).toBeGreaterThan(50);
      });
    fc.assert(fc.property(bodies, attack), { numRuns: 10 });
  });

  test('any well-formed messages', () => {
    const messages = fc.array(fc.tuple(fc.constantFrom('a', 'b'), anyMessage(3), fc.nat(20)), {
      minLength: 20,
      maxLength: 60,
    });
    const attack = (list) =>
      survives(({ say }, table) => {
        for (const [to, message, pauseMs] of list) {
          if (message.kind !== 'goodbye') say(to, message);
          table.run(pauseMs);
        }
      });
    fc.assert(fc.property(messages, attack), { numRuns: 25 });
  });

  test('a stream of packets that never brings an input', () => {
    const { table, rogue, sent, raw } = withRogue(3);
    rogue.asleep = true;
    const last = ['a', 'b'].map((id) => sent.findLast(([to]) => to === id));
    table.run(11_000, () => {
      for (const packet of last) raw(...packet);
    });
    const others = table.peers.slice(0, 2);
    for (const { session } of others) expect(session.players).toEqual(['a', 'b', null]);
    table.assertAgreement(others);
  });
});

test('a flood of strangers gets a bounded number of answers, and slows nobody', () => {
  const table = new Table({ network });
  const strangers = Array.from({ length: 50 }, (_, i) => table.network.connect(`x${i}`));
  const knock = encodeMessage(hello(1, 0, { role: 'watch' }), OPEN_KEY);
  table.run(2000, () => {
    for (const stranger of strangers) stranger.send('a', knock, 'unreliable');
  });
  const [{ session }] = table.peers;
  const answers = table.network.traffic({ from: 'a' }).packets - table.network.traffic({ from: 'a', to: 'b' }).packets;
  expect(answers).toBeLessThanOrEqual(3 * 400);
  expect(session.stats().rejected.excess).toBeGreaterThan(10_000);
  expect(session.confirmedFrame).toBeGreaterThan(110);
});

test('the key of a dropped player is not sent to whoever has its id now, nor to a spectator', () => {
  const table = new Table({ network, absent: ['b'] });
  table.sit('b', { rejoinKey: 'a secret key' });
  table.run(500);
  table.vanish(table.peers[1]);
  table.run(6000);
  const squatter = table.network.connect('b');
  // A probe gives away the sender's token, which is also the nonce of its seat.
  let nonce: number;
  const say = (message, key) => squatter.send('a', encodeMessage(message, key), 'unreliable');
  const knock = (echo) => say(hello(nonce, echo, { role: 'watch', terms: termsOf(table.common) }), OPEN_KEY);
  const heard = [];
  table.run(3000, ({ session }) => {
    for (const { data } of squatter.receive()) {
      const message = decodeMessage(data);
      const topic = FRAME_TOPIC + session.confirmedFrame;
      heard.push(message.kind === 'hello' ? greetingOf(message) : message);
      if (message.kind === 'probe') nonce = message.token;
      if (message.kind === 'probe' || message.kind === 'hello') knock(message.nonce ?? 0);
      if (message.kind === 'verdict') say({ kind: 'want', transfer: 1, topic, askedAt: 0, chunks: [0] }, nonce);
    }
  });
  expect(new Set(heard.map((message) => message.kind ?? message.role))).toEqual(new Set(['probe', 'host', 'verdict']));
  expect(JSON.stringify(heard)).not.toContain('secret');
});

describe("a peer's snapshot", () => {
  const starting = (init) => defineGame({ ...tagGame, init, step() {} });

  test('from which the game throws is passed over for another, or refused', () => {
    const table = new Table({
      players: ['a', 'b', null],
      network,
      absent: ['a'],
      options: { recoverFromDesync: true },
    });
    table.sit('a', { game: starting(() => ({ x: 'not a list' })) });
    const spectator = table.watch('s');
    table.run(6000);
    const [b] = table.peers;
    expect(b.heard.restored).toEqual([]);
    expect(b.session.confirmedFrame).toBeGreaterThan(340);
    expect(spectator.session).toMatchObject({ status: 'playing', source: 'b' });
    const alone = new Table({ players: ['a', null], game: starting(() => ({ x: null })) });
    const late = alone.sit('late', { game: tagGame, join: {} });
    alone.run(8000);
    expect(late.session.refusal).toMatchObject({ peer: 'a', reason: 'snapshot' });
    expect(alone.speed(1000, [alone.peers[0]])).toBeGreaterThan(0.95);
  });

  test('that is over the limit is refused with the limit', () => {
    const table = new Table({
      players: ['a'],
      game: starting(() => ({ text: 'x'.repeat(2_200_000) })),
      options: { checksumInterval: 0 },
    });
    const spectator = table.watch('s');
    table.run(500);
    expect(spectator.session.refusal.message).toMatch(/more than 2097152 bytes/);
  });

  test('with __proto__ keys pollutes nothing', () => {
    const init = (ctx) =>
      Object.assign(
        JSON.parse('{"deep":{"__proto__":{"polluted":1},"constructor":{"prototype":{"polluted":1}}}}'),
        tagGame.init(ctx),
      );
    const table = new Table({ network, game: defineGame({ ...tagGame, init }) });
    const spectator = table.watch('s', { game: tagGame });
    table.run(2000);
    expect(Object.keys(spectator.session.state.deep)).toEqual(['__proto__', 'constructor']);
    expect(spectator.session.state.deep.polluted).toBeUndefined();
    expect({}.polluted).toBeUndefined();
    expect(spectator.heard.desync).toEqual([]);
  });
});
