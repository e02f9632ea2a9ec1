import { defineGame } from 'tickback';
import { createSession, createSimulatedNetwork } from 'tickback/net';
import { playEffects } from 'tickback/render';
import { describe, expect, test } from 'vitest';
import { jumped, tagGame } from '../support/tag-game.ts';
import { scriptedMatch } from './scripted-match.ts';

function listen(options?) {
  const match = Object.assign(scriptedMatch({}), { frame: 101 });
  const log = [];
  const play = (data) => {
    log.push(`play ${data.x}`);
    return () => log.push(`stop ${data.x}`);
  };
  const stop = playEffects(match, 'hit', play, options);
  /** The notices of one update, each as [status, id, frame, x]. */
  const update = async (...notices) => {
    for (const [status, id, frame = 100, x = 1] of notices)
      match.emit('event', { name: 'hit', status, id, frame, data: { x } });
    await null;
    return log.splice(0);
  };
  return { update, stop };
}

test('an effect plays when predicted, and not again when confirmed', async () => {
  const { update } = listen();
  expect(await update(['predicted', 1])).toEqual(['play 1']);
  expect(await update(['confirmed', 1])).toEqual([]);
  expect(await update(['predicted', 2], ['confirmed', 2])).toEqual(['play 1']);
});

test('a cancelled effect stops, or never starts', async () => {
  const { update } = listen();
  await update(['predicted', 1]);
  expect(await update(['cancelled', 1], ['predicted', 2], ['cancelled', 2])).toEqual(['stop 1']);
});

test('an event that a rollback moves plays on, and can still be cancelled', async () => {
  const { update } = listen();
  await update(['predicted', 1, 100]);
  expect(await update(['cancelled', 1], ['predicted', 2, 99])).toEqual([]);
  expect(await update(['predicted', 3, 98], ['cancelled', 2])).toEqual([]);
  expect(await update(['cancelled', 3])).toEqual(['stop 1']);
});

test('other data makes another event, unless its identity is the same', async () => {
  for (const [options, expected] of [
    [{}, ['play 2', 'stop 1']],
    [{ identity: () => 'the hit' }, []],
  ]) {
    const { update } = listen(options);
    await update(['predicted', 1, 100, 1]);
    expect(await update(['cancelled', 1], ['predicted', 2, 100, 2])).toEqual(expected);
  }
});

test('catching up plays nothing stale, but misses nothing that waits to be confirmed', async () => {
  expect(await listen().update(['predicted', 1, 5], ['confirmed', 1, 5])).toEqual([]);
  const { update } = listen({ when: 'confirmed' });
  expect(await update(['predicted', 1, 5], ['predicted', 2, 6])).toEqual([]);
  expect(await update(['confirmed', 1, 5], ['cancelled', 2, 6])).toEqual(['play 1']);
});

test('nothing plays once it has stopped listening', async () => {
  const { update, stop } = listen();
  const heard = update(['predicted', 1]);
  stop();
  expect([...(await heard), ...(await update(['predicted', 2]))]).toEqual([]);
});

test('on a bad network, the effects left playing are those of the inputs that were really made', async () => {
  const network = createSimulatedNetwork({ seed: 3, latency: 75, jitter: 15, loss: 0.1 });
  const players = ['a', 'b'];
  const sessions = players.map((id) =>
    createSession({ game: tagGame, players, seed: '', transport: network.connect(id) }),
  );
  const count = { played: 0, stopped: 0, real: 0 };
  playEffects(sessions[0], jumped, () => {
    count.played++;
    return () => count.stopped++;
  });
  sessions[0].on('confirmed', ({ inputs }) => {
    count.real += inputs.filter((input) => input.jump).length;
  });
  for (let i = 0; i < 700; i++) {
    network.advance(1000 / 60);
    for (const session of sessions)
      session.update(network.now, (player) => ({ jump: i < 600 && i % (17 + player) < 3 }));
    await null;
  }
  expect(count.stopped).toBeGreaterThan(10);
  expect(count.real).toBeGreaterThan(100);
  expect(count.played - count.stopped).toBe(count.real);
});

describe('in a match that rolls back', () => {
  function online() {
    const match = Object.assign(scriptedMatch({}), { frame: 101, confirmedFrame: 95 });
    const log = [];
    playEffects(match, 'hit', () => {
      log.push('play');
      return () => log.push('stop');
    });
    const notice = (status, id, frame) => match.emit('event', { name: 'hit', status, id, frame, data: null });
    /** Ends an update in which the match has reached this frame. */
    const reach = async (frame) => {
      match.frame = frame;
      match.emit('confirmed', {});
      await null;
      return log.splice(0);
    };
    notice('predicted', 1, 100);
    return { match, notice, reach, revise: (id, withdrawn) => match.emit('revised', { id, withdrawn }) };
  }

  test('an event that is put off by 8 frames plays on, past its own cancellation', async () => {
    const { notice, reach, revise } = online();
    expect(await reach(101)).toEqual(['play']);
    revise(1, true);
    notice('cancelled', 1, 100);
    expect(await reach(108)).toEqual([]);
    notice('predicted', 2, 108);
    expect([...(await reach(109)), ...(await reach(200))]).toEqual([]);
  });

  test('an effect stops once its event can no longer come, without waiting for the verdict', async () => {
    const { reach, revise } = online();
    await reach(101);
    revise(1, true);
    expect(await reach(108)).toEqual([]);
    expect(await reach(109)).toEqual(['stop']);
  });

  test('an event that one rollback takes away and the next brings back plays on, or starts again if it had stopped', async () => {
    const { reach, revise } = online();
    await reach(101);
    for (const [frame, expected] of [
      [103, []],
      [110, ['stop', 'play']],
    ]) {
      revise(1, true);
      const log = await reach(frame);
      revise(1, false);
      expect([...log, ...(await reach(frame + 1))]).toEqual(expected);
    }
  });

  test('a restore stops what was waiting', async () => {
    const { match, reach, revise } = online();
    await reach(101);
    revise(1, true);
    match.emit('restored', {});
    expect(await reach(20)).toEqual(['stop']);
  });

  test.each([
    [2, { latency: 100 }],
    [3, { latency: 60, jitter: 30, loss: 0.1 }],
  ])('with %d players on %j, no effect starts twice or stops', async (count, conditions) => {
    const step = (state, inputs, ctx) => {
      state.charge += inputs.some((input) => input.hold) ? 2 : 1;
      if (state.charge < 60) return;
      state.charge = 0;
      ctx.emit('full', state.count++);
    };
    const game = defineGame({
      id: 'charge',
      input: { buttons: ['hold'] },
      init: () => ({ charge: 0, count: 0 }),
      step,
    });
    const network = createSimulatedNetwork({ seed: 1, ...conditions });
    const players = ['a', 'b', 'c'].slice(0, count);
    const sessions = players.map((id) => createSession({ game, players, seed: '', transport: network.connect(id) }));
    const log = [];
    let moves = 0;
    playEffects(sessions[0], 'full', (number) => {
      log.push(number);
      return () => log.push('stop');
    });
    sessions[0].on('revised', () => moves++);
    for (let i = 0; i < 4000; i++) {
      network.advance(1000 / 60);
      for (const session of sessions)
        session.update(network.now, (player) => ({ hold: player > 0 && i % (21 + 8 * player) < 9 }));
      await null;
    }
    expect(moves).toBeGreaterThan(5);
    expect(log).toEqual(Array.from({ length: sessions[0].state.count }, (_, number) => number));
  });
});
