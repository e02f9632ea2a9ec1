import { host, join, quickMatch } from 'tickback/peerjs';
import type { App, Mode } from '../app.ts';
import { isMatchRules, type MatchRules } from '../rules/index.ts';
import { type Choice, type FightRoom, hasLobby, isChoice, isInLobby, playerIn } from '../support/fight-room.ts';
import { Scope } from '../support/scope.ts';
import { settings } from '../support/settings.ts';
import { createChat } from '../ui/chat.ts';
import { showDialog } from '../ui/dialog.ts';
import { box, button, make } from '../ui/fields.ts';
import { savedGear } from '../ui/gear.ts';
import { openOnlineMenu, shareLink } from '../ui/online-menu.ts';
import { showAttractMatch } from './attract.ts';
import { menuButton } from './common.ts';
import { type Entrance, enterRoom } from './enter-room.ts';
import { showLobby } from './lobby.ts';
import { playOnline } from './online.ts';

const ONLY_HERE = 'These links work on this machine only. For others on your network, run ';

function showWaiting(app: App, scope: Scope, room: FightRoom): void {
  showAttractMatch(app, scope);
  const onlyHere = /^(localhost|127\.|\[::1\])/.test(location.hostname);
  const notes = make('p', { className: 'note', role: 'status' });
  const refresh = (): void => {
    notes.replaceChildren();
    if (!room.isOnline) notes.append('The server is out of reach, so nobody can join. Trying again…');
    else if (onlyHere) notes.append(ONLY_HERE, make('code', {}, 'npm start -- --host'));
  };
  refresh();
  scope.defer(room.on('change', refresh));
  showDialog(scope, {
    title: room.isSpectator ? 'Waiting for the players' : 'Waiting for an opponent',
    className: 'busy',
    body: [
      'Send a friend the link, or tell them the room code.',
      box('code', room.code),
      shareLink('Link to play', `room=${room.code}`),
      shareLink('Link to watch', `watch=${room.code}`),
      notes,
    ],
    actions: [menuButton(app, 'Leave')],
    escape: () => app.go(''),
  });
}

/** Shows whichever of its screens the room is at: the wait for a player, the lobby, or a match. */
function follow(app: App, scope: Scope, room: FightRoom): void {
  const chat = createChat(scope, room);
  let shown: { readonly key: unknown; readonly scope: Scope } | undefined;
  const refresh = (): void => {
    const isFull = hasLobby(room) && [0, 1].every((slot) => playerIn(room, slot));
    const match = isInLobby(room) ? undefined : room.match;
    const key = match ?? isFull;
    if (scope.closed || key === shown?.key) return;
    shown?.scope.close();
    shown = { key, scope: new Scope(scope) };
    if (match) playOnline(app, shown.scope, room, match, chat);
    else if (isFull) showLobby(app, shown.scope, room, chat);
    else showWaiting(app, shown.scope, room);
  };
  refresh();
  scope.defer(room.on('change', refresh));
}

function enter(
  app: App,
  scope: Scope,
  entrance: Pick<Entrance<Choice, MatchRules>, 'code' | 'title' | 'text' | 'connect'>,
): Promise<void> {
  return enterRoom(app, scope, {
    ...entrance,
    lobby: { memberData: savedGear(app), isMemberData: isChoice, isRoomData: isMatchRules },
    routeOf: (room) => `${room.isSpectator ? 'watch' : 'room'}=${room.code}`,
    follow: (screens, room) => follow(app, screens, room),
    remedy(kind) {
      if (kind === 'unknown-room') return button('Enter another code', () => openOnlineMenu(app, scope), 'primary');
      if (kind !== 'room-full' || location.hash.startsWith('#watch')) return undefined;
      return button('Watch instead', () => app.go(`watch=${entrance.code}`), 'primary');
    },
  });
}

export const hostMode: Mode = (app, scope, kind) => {
  const label = settings.name ? `${settings.name}'s room` : '';
  const listing = kind === 'public' ? { game: app.fight.game, label } : undefined;
  const lobby = { listing, waitForReady: true, roomData: { winsNeeded: 2 } };
  return enter(app, scope, { text: 'Opening a room…', connect: (options) => host({ ...options, ...lobby }) });
};

export const quickMode: Mode = (app, scope) =>
  enter(app, scope, {
    title: 'Quick match',
    text: 'Looking for an opponent. The fight starts as soon as somebody else is looking too.',
    // The search lasts until the player cancels it, whatever time the site allows for connecting.
    connect: (options) => quickMatch({ ...options, game: app.fight.game, timeoutMs: undefined }),
  });

const modeOfGuest =
  (spectate: boolean): Mode =>
  (app, scope, code) =>
    enter(app, scope, {
      code,
      text: `Looking for room ${code}…`,
      connect: (options) => join(code, { ...options, spectate }),
    });

export const joinMode: Mode = modeOfGuest(false);
export const watchMode: Mode = modeOfGuest(true);
