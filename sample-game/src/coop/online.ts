import { createSession } from 'tickback/net';
import { host, join, type Room, type RoomMatch } from 'tickback/peerjs';
import type { App, Mode } from '../app.ts';
import { menuButton } from '../modes/common.ts';
import { type Entrance, enterRoom } from '../modes/enter-room.ts';
import { statusText } from '../modes/online-status.ts';
import { followNames } from '../support/fight-room.ts';
import { Scope } from '../support/scope.ts';
import { type Chat, createChat } from '../ui/chat.ts';
import { openCoopMenu } from '../ui/coop-menu.ts';
import { showDialog, showProblem } from '../ui/dialog.ts';
import { box, button, make, setText } from '../ui/fields.ts';
import { shareLink } from '../ui/online-menu.ts';
import { type CoopAssets, loadCoop } from './load.ts';
import { playCoop } from './play.ts';
import { MAX_PLAYERS } from './rules/index.ts';

/** Short, since the others stand still meanwhile. Whoever is dropped can come back by the link. */
const DROP_AFTER_MS = 3000;

const routeOf = (room: Room): string => `coop-room=${room.code}`;

function playMatch(app: App, scope: Scope, coop: CoopAssets, room: Room, agreed: RoomMatch, chat: Chat): void {
  const session = createSession({ game: coop.game, ...agreed, inputDelay: 'auto', dropAfterMs: DROP_AFTER_MS });
  scope.defer(() => session.close());
  const names = followNames(scope, room);
  const status = make('p', { className: 'toast slim', role: 'status' });
  const element = playCoop(app, scope, coop, session, {
    players: room.members.find(({ id }) => id === room.id)?.slots ?? [],
    names: () => names,
    menu: () => ({
      title: `Room ${room.code}`,
      body: ['The game goes on. Friends can drop in at any time.', shareLink('Link to play', routeOf(room))],
    }),
    tools: [chat.button],
    update: () => setText(status, statusText(session, 'another player')),
  });
  element.append(status, box('link', `Room ${room.code}`), chat.element);
  const leave = (): void => app.go('');
  session.on('refused', ({ message }) => showProblem(scope, 'The game was refused', message, [menuButton(app)], leave));
  session.on('desync', ({ message }) => {
    const again = button('Start a new game', () => room.rematch(), 'primary');
    showProblem(scope, 'Out of sync', message, [again, menuButton(app, 'Leave')], leave);
  });
}

function follow(app: App, scope: Scope, coop: CoopAssets, room: Room): void {
  const chat = createChat(scope, room);
  let shown: { readonly match: RoomMatch | undefined; readonly scope: Scope } | undefined;
  const refresh = (): void => {
    // Nobody waits for a full room: the other slots stay open.
    if (room.isHost && !room.match) room.start();
    const { match } = room;
    if (scope.closed || (shown && match === shown.match)) return;
    shown?.scope.close();
    shown = { match, scope: new Scope(scope) };
    if (match) playMatch(app, shown.scope, coop, room, match, chat);
    else showDialog(shown.scope, { title: 'Waiting for a game', className: 'busy', actions: [menuButton(app)] });
  };
  refresh();
  scope.defer(room.on('change', refresh));
}

async function enter(app: App, scope: Scope, way: Pick<Entrance<unknown, unknown>, 'text' | 'connect'>): Promise<void> {
  const coop = await loadCoop(app);
  if (scope.closed) return;
  await enterRoom(app, scope, {
    ...way,
    routeOf,
    follow: (screens, room) => follow(app, screens, coop, room),
    remedy: (kind) =>
      kind === 'unknown-room' ? button('Enter another code', () => openCoopMenu(app, scope), 'primary') : undefined,
  });
}

export const coopHostMode: Mode = (app, scope) =>
  enter(app, scope, {
    text: 'Opening a room…',
    connect: (options) =>
      host({ ...options, players: MAX_PLAYERS, spectators: 0, autoStart: false, refillSlots: true }),
  });

export const coopJoinMode: Mode = (app, scope, code) =>
  enter(app, scope, { text: `Looking for room ${code}…`, connect: (options) => join(code, options) });
