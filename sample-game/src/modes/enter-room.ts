import { type Room, RoomError, type RoomErrorKind, type RoomOptions } from 'tickback/peerjs';
import type { App } from '../app.ts';
import { Scope } from '../support/scope.ts';
import { settings } from '../support/settings.ts';
import { showDialog, showProblem } from '../ui/dialog.ts';
import { button } from '../ui/fields.ts';
import { showAttractMatch } from './attract.ts';
import { menuButton } from './common.ts';

const PROBLEMS: Partial<Record<RoomErrorKind, string>> = {
  'unknown-room': 'No such room',
  'room-full': 'The room is full',
  'server-unreachable': "The server can't be reached",
  'ice-failed': 'No path to the host',
  'no-answer': 'The host does not answer',
  unsupported: "This can't be done here",
};

/** One way into a room, and what the screen says meanwhile. */
export interface Entrance<Member, Shared> {
  readonly code?: string;
  readonly title?: string;
  readonly text: string;
  readonly lobby?: Partial<RoomOptions<Member, Shared>>;
  connect(options: RoomOptions<Member, Shared>): Promise<Room<Member, Shared>>;
  /** The address that leads back to this seat. */
  routeOf(room: Room<Member, Shared>): string;
  /** Shows the room's screens, until `scope` closes. */
  follow(scope: Scope, room: Room<Member, Shared>): void;
  /** What to offer after a failure, if there is something better than trying again. */
  remedy(kind: RoomErrorKind): HTMLElement | undefined;
}

function showFailure(app: App, scope: Scope, error: unknown, { remedy }: Pick<Entrance<never, never>, 'remedy'>): void {
  const kind = error instanceof RoomError ? error.kind : undefined;
  const route = location.hash.slice(1);
  const offer = (kind && remedy(kind)) ?? button('Try again', () => app.go(route), 'primary');
  showProblem(scope, (kind && PROBLEMS[kind]) ?? 'Could not connect', error, [offer, menuButton(app)], () =>
    app.go(''),
  );
}

/** Connects, and stays in the room for as long as `scope` lasts. */
export async function enterRoom<Member, Shared>(
  app: App,
  scope: Scope,
  entrance: Entrance<Member, Shared>,
): Promise<void> {
  const { title = 'Connecting', text, lobby } = entrance;
  const [backdrop, screens] = [new Scope(scope), new Scope(scope)];
  const dialog = new Scope(backdrop);
  showAttractMatch(app, backdrop);
  showDialog(dialog, {
    title,
    className: 'busy',
    body: [text],
    actions: [menuButton(app, 'Cancel')],
    escape: () => app.go(''),
  });
  try {
    const room = await entrance.connect({ ...app.network, ...lobby, greeting: settings.name, signal: scope.signal });
    // A reload closes no scope, so it does not leave the room, and the address set below leads back to the same seat.
    scope.defer(() => {
      // The session says its goodbye first, since leaving the room closes the transport.
      screens.close();
      room.leave();
    });
    if (scope.closed) return;
    history.replaceState(null, '', `#${entrance.routeOf(room)}`);
    backdrop.close();
    entrance.follow(screens, room);
    // It rejects if this page loses its place before its first match.
    await room.ready;
  } catch (error) {
    if (scope.closed) return;
    for (const shown of [dialog, screens]) shown.close();
    showFailure(app, scope, error, entrance);
  }
}
