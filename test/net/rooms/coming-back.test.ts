// Somebody who opens the link in a new window has no saved seat.
import { createSession } from 'tickback/net';
import { join } from 'tickback/peerjs';
import { beforeEach, expect, test, vi } from 'vitest';
import { tagGame } from '../../support/tag-game.ts';
import { FakePeer, installFakeWeb, Page, pass, server, settle } from '../support/fake-web.ts';
import { FRAME_MS } from '../support/table.ts';
import { areTogether, gather, timeUntil } from './players.ts';

vi.mock('peerjs', () => ({ Peer: FakePeer }));
beforeEach(installFakeWeb);

/** As the tutorial does it, with no listener for a rematch. */
function openLink(page = new Page()) {
  const player = { page, room: { isHost: false }, session: undefined, error: undefined };
  page
    .run(async () => {
      player.room = await join('ARENA', { server });
      player.session = createSession({ game: tagGame, ...(await player.room.ready) });
      setInterval(() => player.session.update(performance.now(), () => ({})), FRAME_MS);
    })
    .catch((error) => Object.assign(player, { error }));
  return player;
}

async function playing(options = {}) {
  const players = await gather([new Page(), new Page()], options);
  await pass(2000);
  expect(areTogether(players)).toBe(true);
  return players;
}

const cases = [0, 1].flatMap((slot) => [
  [slot, 0, 8000],
  [slot, 30_000, 2000],
]);
test.each(cases)(
  'the window of slot %i is closed, and after %i ms a new one plays on in it',
  async (slot, awayMs, limitMs) => {
    const notes = new Map();
    vi.stubGlobal('localStorage', { getItem: (key) => notes.get(key), setItem: (key, value) => notes.set(key, value) });
    const players = await playing();
    const stays = players[1 - slot];
    players[slot].page.reload();
    await pass(awayMs);
    const back = openLink();
    expect(
      await timeUntil([stays, back], () => areTogether([stays, back]) && back.session.localPlayers.length > 0),
    ).toBeLessThan(limitMs);
    expect([back.session.seed, back.session.localPlayers]).toEqual([stays.session.seed, [slot]]);
  },
);

test('when the first window then reloads, a newcomer plays at once', async () => {
  const [a, b] = await playing();
  b.page.reload();
  await pass(1000);
  const first = openLink(a.page.reload());
  await timeUntil([], () => first.room.isHost);
  const second = openLink();
  expect(await timeUntil([], () => areTogether([first, second]))).toBeLessThan(2000);
});

test('a player who reloads keeps the seat from a newcomer who asks meanwhile', async () => {
  const [a, b] = await playing();
  const next = b.page.reload();
  const stranger = openLink();
  await pass(3000);
  const back = openLink(next);
  await pass(3000);
  expect([areTogether([a, back]), stranger.error?.kind]).toEqual([true, 'room-full']);
});

test('once the seat is taken over, its old holder is told that the room is full', async () => {
  const [a, b] = await playing();
  const next = b.page.reload();
  const heir = openLink();
  await pass(9000);
  await expect(settle(next.run(() => join('ARENA', { server })))).rejects.toMatchObject({ kind: 'room-full' });
  expect(areTogether([a, heir])).toBe(true);
});

test.each([0, 1])('with refillSlots, slot %i is left and taken twice in one match', async (slot) => {
  const players = await playing({ refillSlots: true });
  const stays = players[1 - slot];
  const { seed } = stays.session;
  let leaver = players[slot];
  for (let turn = 0; turn < 2; turn++) {
    leaver.page.run(() => {
      leaver.session.close();
      leaver.room.leave();
    });
    await pass(3000);
    expect([stays.room.members.length, stays.session.inputStatus(slot)]).toEqual([1, 'disconnected']);
    const heir = openLink();
    await timeUntil([stays, heir], () => areTogether([stays, heir]) && heir.session.localPlayers.length > 0);
    expect([heir.session.seed, heir.session.localPlayers]).toEqual([seed, [slot]]);
    leaver = heir;
  }
});
