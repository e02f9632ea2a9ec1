import { type ListedRoom, listRooms } from 'tickback/peerjs';
import type { App } from '../app.ts';
import type { Scope } from '../support/scope.ts';
import { messageOf, openDialog } from './dialog.ts';
import { box, button, make, setText } from './fields.ts';

const REFRESH_MS = 3000;

function rowOf(app: App, { code, label, freeSlots }: ListedRoom): HTMLElement {
  const [action, route, status] = freeSlots > 0 ? ['Join', 'room', 'Waiting'] : ['Watch', 'watch', 'Fighting'];
  const enter = button(action, () => app.go(`${route}=${code}`), freeSlots > 0 ? 'primary' : '');
  enter.dataset.code = code;
  enter.ariaLabel = `${action} ${label || code}`;
  // `bdi` keeps a label that runs right to left from turning its row around.
  return box('room', make('bdi', {}, label || code), make('span', { className: 'note' }, status), enter);
}

/** Shows this game's public rooms, and keeps them fresh. */
export function openRoomList(app: App, parent: Scope): void {
  const [list, status] = [box('rooms'), make('p', { className: 'note', role: 'status' }, 'Looking for rooms…')];
  const scope = openDialog(parent, ({ close }) => ({
    title: 'Public rooms',
    body: [status, list],
    actions: [button('Host a public room', () => app.go('host=public')), button('Back', close)],
  }));
  let shown = '';

  function show(rooms: readonly ListedRoom[]): void {
    setText(status, rooms.length === 0 ? 'There is no public room just now.' : '');
    if (JSON.stringify(rooms) === shown) return;
    shown = JSON.stringify(rooms);
    const focusedCode = (document.activeElement as HTMLElement | null)?.dataset.code;
    list.replaceChildren(...rooms.map((room) => rowOf(app, room)));
    for (const each of list.querySelectorAll('button')) if (each.dataset.code === focusedCode) each.focus();
  }

  async function refresh(): Promise<void> {
    try {
      show(await listRooms({ ...app.network, game: app.fight.game, signal: scope.signal }));
    } catch (error) {
      show([]);
      setText(status, messageOf(error));
    }
    if (!scope.closed) setTimeout(refresh, REFRESH_MS);
  }
  void refresh();
}
