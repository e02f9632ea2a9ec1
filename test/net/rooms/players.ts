import { createSession } from 'tickback/net';
import { host, join } from 'tickback/peerjs';
import { expect } from 'vitest';
import { tagGame } from '../../support/tag-game.ts';
import { type Page, pass, server, settle } from '../support/fake-web.ts';
import { FRAME_MS, scripted } from '../support/table.ts';

/** Hosts on the first page and joins on the others. Each plays a real session once the match starts. */
export async function gather(pages: Page[], options = {}) {
  const players = [];
  for (const page of pages) {
    const enter = () =>
      players.length === 0
        ? host({ server, code: 'ARENA', players: pages.length, ...options })
        : join('ARENA', { server });
    const player = { page, room: await settle(page.run(enter)), session: undefined, drops: 0 };
    players.push(player);
    const play = (match) => {
      const session = createSession({ game: tagGame, ...match });
      session.on('dropped', () => player.drops++);
      session.on('desync', ({ message }) => expect.fail(message));
      setInterval(() => session.update(performance.now(), (slot) => scripted(slot, session.frame)), FRAME_MS);
      player.session = session;
    };
    player.room.ready.then(
      (match) => page.run(() => play(match)),
      () => {},
    );
  }
  return players;
}

/** Whether all are in one match, and hear each other. */
export const areTogether = (players) =>
  players.every(({ session }) => {
    const peers = session?.stats().peers.filter(({ status }) => status === 'connected');
    return session?.status === 'playing' && peers.length === players.length - 1;
  });

/** Lets time pass until `isDone`, and gives how long that took. There must never be two hosts meanwhile. */
export async function timeUntil(players, isDone: () => boolean, limitMs = 60_000) {
  let waited = 0;
  for (; !isDone() && waited < limitMs; waited += 20) {
    await pass(20);
    if (players.filter(({ room }) => room.isHost).length > 1) expect.fail('there are two hosts');
  }
  return waited;
}
