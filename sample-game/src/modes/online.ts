import { createSession, createSpectator, type DesyncReport, type NetworkMatch } from 'tickback/net';
import type { Room, RoomMatch } from 'tickback/peerjs';
import { type App, menuButton } from '../app.ts';
import { takeSeat } from '../input/seat.ts';
import type { FightState, Pad } from '../rules/index.ts';
import type { Scope } from '../scope.ts';
import { showDialog, showProblem } from '../ui/dialog.ts';
import { box, button, make, setText } from '../ui/fields.ts';
import { LONGEST_NAME, shareLink } from '../ui/online-menu.ts';
import { type Playing, play } from './play.ts';

type OnlineMatch = NetworkMatch<FightState, Pad>;

/** The fight stands still this long for a silent opponent, which is time enough to reload a page. */
const DROP_AFTER_MS = 15_000;

/** The players' names by slot. One who has gone keeps theirs. */
function followNames(scope: Scope, room: Room): string[] {
  const names = ['Player 1', 'Player 2'];
  const refresh = (): void => {
    for (const { slots, greeting } of room.members)
      for (const slot of slots) names[slot] = greeting.slice(0, LONGEST_NAME).trim() || `Player ${slot + 1}`;
  };
  refresh();
  scope.defer(room.on('change', refresh));
  return names;
}

function statusText({ status }: OnlineMatch, other: string): string {
  if (status === 'connecting') return `Connecting to ${other}…`;
  if (status === 'joining') return 'Rejoining the match…';
  if (status === 'interrupted') return `Connection interrupted. Waiting for ${other}…`;
  return status === 'waiting' ? `Waiting for ${other}…` : '';
}

function linkText(match: OnlineMatch, room: Room): string {
  const ping = match.stats().peers[0]?.roundTripMs;
  const watching = room.members.filter(({ slots, present }) => present && slots.length === 0).length;
  const parts = [
    room.isSpectator && 'Spectating',
    `Room ${room.code}`,
    ping && `${Math.round(ping)} ms`,
    watching && `${watching} watching`,
  ];
  return parts.filter(Boolean).join(' · ');
}

function rematchButton(room: Room, label: string, asked: string): HTMLElement[] {
  const ask = button(
    label,
    () => {
      room.rematch();
      ask.textContent = asked;
    },
    'primary',
  );
  return room.isSpectator ? [] : [ask];
}

function showDesync(app: App, scope: Scope, room: Room, playing: Playing, report: DesyncReport): void {
  showDialog(scope, {
    title: 'Out of sync',
    className: 'problem',
    body: [
      'The two machines no longer agree about the fight. This is a bug in the game, and the replay helps to find it.',
      make('p', { className: 'note' }, report.message),
    ],
    actions: [
      playing.saveButton(),
      ...rematchButton(room, 'Start a new match', 'Waiting for your opponent…'),
      menuButton(app, 'Leave'),
    ],
    escape: () => app.go(''),
  });
}

function showGone(app: App, scope: Scope, room: Room, playing: Playing, name: string, left: boolean): void {
  const cause = left ? 'They left the room.' : 'The connection to them was lost. If they come back, the match goes on.';
  showDialog(scope, {
    title: `${name} is gone`,
    body: [cause, shareLink('Link to play', `room=${room.code}`)],
    actions: [
      ...rematchButton(room, 'Wait for a new opponent', 'Waiting for a new opponent…'),
      playing.saveButton(),
      menuButton(app, 'Leave'),
    ],
    escape: () => app.go(''),
  });
}

/** Plays or watches one match of a room. */
export function playOnline(app: App, scope: Scope, room: Room, agreed: RoomMatch): void {
  const { game } = app.fight;
  const match: OnlineMatch = room.isSpectator
    ? createSpectator({ game, ...agreed })
    : createSession({ game, ...agreed, inputDelay: 'auto', dropAfterMs: DROP_AFTER_MS });
  scope.defer(() => match.close());
  const own = room.members.find(({ id }) => id === room.id)?.slots[0];
  const seats = [0, 1].map((slot) => (slot === own ? takeSeat(scope, app.controls.solo) : undefined));
  const names = followNames(scope, room);
  const [status, link] = [make('p', { className: 'toast', role: 'status' }), box('link')];
  let desync: DesyncReport | undefined;

  const absent = (): number => [0, 1].findIndex((slot) => slot !== own && match.inputStatus(slot) === 'disconnected');
  const setGone = scope.toggle((shown) => {
    const slot = absent();
    showGone(app, shown, room, playing, names[slot], !room.members.some(({ slots }) => slots.includes(slot)));
  });
  const playing = play(app, scope, match, {
    seats,
    names: () => names,
    input: (player) => seats[player]?.read(),
    menu: () => ({
      title: `Room ${room.code}`,
      body: ['An online match does not pause.', shareLink('Link to watch', `watch=${room.code}`)],
    }),
    update() {
      setText(status, statusText(match, own === undefined ? 'the players' : names[1 - own]));
      setText(link, linkText(match, room));
      setGone(!desync && absent() >= 0);
    },
  });
  playing.element.append(status, link);

  match.on('refused', ({ reason, message }) => {
    const hint = reason === 'rigs' ? 'The two pages have different fighters or rules. Both should reload. ' : '';
    showProblem(scope, 'The match was refused', `${hint}${message}`, [menuButton(app)], () => app.go(''));
  });
  match.on('desync', (report) => {
    // A spectator mends itself from a fresh snapshot.
    if (desync || room.isSpectator) return;
    desync = report;
    showDesync(app, scope, room, playing, report);
  });
}
