import { defineGame, fx } from 'tickback';
import { describe, expect, test } from 'vitest';
import { tagGame } from '../support/tag-game.ts';
import { Table } from './support/table.ts';

function listen({ session }) {
  const heard = [];
  session.on('event', (notice) => heard.push(notice));
  return heard;
}

describe('an event that is resimulated 8 times', () => {
  const play = (emits) => {
    let simulated = 0;
    const step = (state, inputs, ctx) => {
      state.x = inputs[1].x;
      if (ctx.frame === 200 && emits(inputs[1].x)) ctx.emit('boom', { at: [1, 2] });
    };
    const rules = { id: 'boom', input: { axes: ['x'] }, init: () => ({ x: 0 }), step };
    const counted = (state, inputs, ctx) => {
      if (ctx.frame === 200) simulated++;
      step(state, inputs, ctx);
    };
    const options = { inputDelay: 0, predictionWindow: 16 };
    const table = new Table({ game: defineGame(rules), options, network: { latency: 170 }, absent: ['a'] });
    const heard = listen(table.sit('a', { game: defineGame({ ...rules, step: counted }) }));
    for (const peer of table.peers) peer.read = () => ({ x: peer.session.frame % 2 ? fx.ONE : fx.ZERO });
    table.run(5000);
    expect(simulated).toBeGreaterThan(8);
    return heard;
  };

  test.each([
    ['is heard once', () => true, 'confirmed'],
    ['is heard once although it comes and goes', (x) => x === 0, 'confirmed'],
    ['is cancelled once if it never happened', (x) => x !== 0, 'cancelled'],
  ])('%s', (_, emits, verdict) => {
    const event = { id: 0, name: 'boom', frame: 200, data: { at: [1, 2] } };
    expect(play(emits)).toEqual([
      { ...event, status: 'predicted' },
      { ...event, status: verdict },
    ]);
  });
});

test('on a bad network each event is predicted once and settled once, and the confirmed ones are what happened', () => {
  const table = new Table({ players: 3, network: { latency: 80, jitter: 30, loss: 0.2 } });
  const [a] = table.peers;
  const heard = listen(a);
  table.run(15_000);
  const settled = heard.filter(({ frame }) => frame < a.session.confirmedFrame);
  for (const id of new Set(settled.map((notice) => notice.id))) {
    const statuses = settled.filter((notice) => notice.id === id).map((notice) => notice.status);
    expect(statuses.join()).toMatch(/^predicted,(confirmed|cancelled)$/);
  }
  const jumps = a.steps.flatMap(({ inputs }, frame) =>
    inputs.flatMap(({ jump }, p) => (jump ? [`${frame} ${p}`] : [])),
  );
  const confirmed = heard.filter(({ status }) => status === 'confirmed');
  expect(confirmed.map(({ frame, data }) => `${frame} ${data.player}`).sort()).toEqual(jumps.sort());
  expect(heard.some(({ status }) => status === 'cancelled')).toBe(true);
});

test('previousState is one step behind, also after a rollback', () => {
  const table = new Table({ network: { latency: 80 } });
  const [a] = table.peers;
  table.run(500);
  const seen = [];
  table.run(5000, () => {
    const { frame, confirmedFrame, previousState, state } = a.session;
    if (frame > confirmedFrame) seen.push([previousState, state]);
  });
  expect(a.heard.rollback.length).toBeGreaterThan(10);
  for (const [previous, state] of seen)
    expect([0, fx.ONE, fx.from(99)]).toContain(Math.abs(state.x[1] - previous.x[1]));
});

describe('an error in user code reaches the caller of update, and the match goes on from the last good state', () => {
  const runCatching = (table, ms) => {
    const errors = [];
    for (const { session } of table.peers) {
      const update = Object.getPrototypeOf(session).update.bind(session);
      session.update = (...args) => {
        try {
          update(...args);
        } catch (error) {
          errors.push(error.message);
        }
      };
    }
    table.run(ms);
    return errors;
  };

  test.each(['step', 'listener', 'readInput'])('from a %s that throws now and then', (where) => {
    let calls = 0;
    const fail = (place) => {
      if (place === where && ++calls % 23 === 0) throw new Error(place);
    };
    const step = (state, inputs, ctx) => {
      tagGame.step(state, inputs, ctx);
      fail('step');
    };
    const table = new Table({ network: { latency: 60, loss: 0.1 }, absent: ['b'] });
    const b = table.sit('b', { game: defineGame({ ...tagGame, step }) });
    const { read } = b;
    b.read = (player) => fail('readInput') ?? read(player);
    b.session.on('confirmed', () => fail('listener'));
    const errors = runCatching(table, 5000);
    expect(new Set(errors)).toEqual(new Set([where]));
    expect(b.session.confirmedFrame).toBeGreaterThan(270);
    table.assertScripted();
    table.assertAgreement();
  });

  test('a peer whose step always throws is dropped by the others, and stays out', () => {
    const step = (state, inputs, ctx) => {
      if (ctx.frame >= 100) throw new Error('broken');
      tagGame.step(state, inputs, ctx);
    };
    const table = new Table({ players: 3, network: { latency: 30 }, absent: ['c'] });
    const c = table.sit('c', { game: defineGame({ ...tagGame, step }) });
    runCatching(table, 30_000);
    expect(c.session.frame).toBe(100);
    const others = table.peers.slice(0, 2);
    expect(others[0].heard).toMatchObject({ dropped: [{ peer: 'c' }], joined: [] });
    expect(table.speed(2000, others)).toBeGreaterThan(0.98);
    table.assertAgreement(others);
  });
});

test('a listener may close the session', () => {
  const table = new Table();
  const [a, b] = table.peers;
  a.session.on('confirmed', ({ snapshot }) => snapshot.frame === 30 && a.session.close());
  table.run(2000);
  expect(a.session).toMatchObject({ status: 'closed', confirmedFrame: 30 });
  expect(b.heard.dropped).toMatchObject([{ peer: 'a', reason: 'left' }]);
});
