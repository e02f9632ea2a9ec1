import type { App } from '../app.ts';
import type { Scope } from '../support/scope.ts';
import { openDialog } from './dialog.ts';
import { box, button, group, make } from './fields.ts';
import { codeField, nameField } from './online-menu.ts';

const COUNTS = ['Alone', 'Two', 'Three', 'Four'];
const PADS = 'Player 1 has the keyboard and mouse, and each of the others needs a gamepad.';

export function openCoopMenu(app: App, parent: Scope): void {
  const counts = COUNTS.map((label, index) => button(label, () => app.go(`coop=${index + 1}`), index ? '' : 'primary'));
  const hostButton = button('Host a game', () => app.go('coop-host'));
  openDialog(parent, ({ close }) => ({
    title: 'Co-op',
    body: [
      'Hold the yard against waves of 40.',
      group('At this machine', box('actions', ...counts), make('p', { className: 'note' }, PADS)),
      group('Online', nameField(), box('actions', hostButton), ...codeField(app, { Join: 'coop-room' })),
    ],
    actions: [button('Back', close)],
  }));
}
