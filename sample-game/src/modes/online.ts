import { createSession, createSpectator, type NetworkMatch } from 'tickback/net';
import type { App } from '../app.ts';
import { takeSeat } from '../input/seat.ts';
import type { FightState, Pad } from '../rules/index.ts';
import { type FightRoom, type FightRoomMatch, followNames, ownSlot, returnToLobby } from '../support/fight-room.ts';
import { keepRecord, recordText } from '../support/record.ts';
import type { Scope } from '../support/scope.ts';
import type { Chat } from '../ui/chat.ts';
import { box, make, setText } from '../ui/fields.ts';
import { shareLink } from '../ui/online-menu.ts';
import { statusText } from './online-status.ts';
import { watchForTrouble } from './online-trouble.ts';
import { play } from './play.ts';

/** The fight stands still this long for a silent opponent, which is time enough to reload a page. */
const DROP_AFTER_MS = 15_000;

function connectionText(match: NetworkMatch<FightState, Pad>, room: FightRoom): string {
  const { roundTripMs: ping, path } = match.stats().peers[0] ?? {};
  const watching = room.members.filter(({ slots, present }) => present && slots.length === 0).length;
  const parts = [
    room.isSpectator && 'Spectating',
    `Room ${room.code}`,
    ping && `${Math.round(ping)} ms`,
    path && path !== 'direct' && 'relayed',
    watching && `${watching} watching`,
  ];
  return parts.filter(Boolean).join(' · ');
}

/** Plays or watches one match of a room. */
export function playOnline(app: App, scope: Scope, room: FightRoom, agreed: FightRoomMatch, chat: Chat): void {
  const { game } = app.fight;
  const session = room.isSpectator
    ? undefined
    : createSession({ game, ...agreed, inputDelay: 'auto', balanceDelays: true, dropAfterMs: DROP_AFTER_MS });
  const match = session ?? createSpectator({ game, ...agreed });
  scope.defer(() => match.close());
  const own = ownSlot(room);
  const seats = [0, 1].map((slot) => (slot === own ? takeSeat(scope, app.controls.solo) : undefined));
  const names = followNames(scope, room);
  const [status, link] = [make('p', { className: 'toast', role: 'status' }), box('link')];
  const record = make('p', { className: 'record' }, session ? recordText() : '');
  if (session && own !== undefined) keepRecord(session, own, () => setText(record, recordText()));

  const playing = play(app, scope, match, {
    seats,
    names: () => names,
    input: (player) => seats[player]?.read(),
    menu: () => ({
      title: `Room ${room.code}`,
      body: ['An online match does not pause.', shareLink('Link to watch', `watch=${room.code}`)],
    }),
    resultNotes: [record],
    tools: [chat.button],
    update() {
      // Somebody has asked to change gear, which in this room is done in the lobby.
      if (match.confirmedState.phase === 'choose') returnToLobby(room);
      if (scope.closed) return;
      setText(status, statusText(match, own === undefined ? 'the players' : names[1 - own]));
      status.classList.toggle('slim', match.status === 'playing' || match.status === 'waiting');
      setText(link, connectionText(match, room));
      checkPlayers();
    },
  });
  playing.element.append(status, link, chat.element);
  const checkPlayers = watchForTrouble({ app, room, match, names, saveButton: playing.saveButton }, scope);
}
