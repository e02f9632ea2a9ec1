import type { App } from '../app.ts';
import { recordText } from '../support/record.ts';
import type { Scope } from '../support/scope.ts';
import { changeSetting, MAX_NAME_LENGTH, settings } from '../support/settings.ts';
import { openDialog } from './dialog.ts';
import { box, button, group, make } from './fields.ts';
import { openRoomList } from './room-list.ts';

function labelled(label: string, control: HTMLElement): HTMLElement {
  return make('label', {}, make('span', {}, label), control);
}

export function nameField(): HTMLElement {
  const name = make('input', {
    name: 'Your name',
    value: settings.name,
    maxLength: MAX_NAME_LENGTH,
    placeholder: 'Optional',
  });
  name.addEventListener('input', () => changeSetting('name', name.value.trim()));
  return labelled('Your name', name);
}

/** A field for a room's code, and a button for each route that takes one. Enter presses the first. */
export function codeField(app: App, routes: Readonly<Record<string, string>>): HTMLElement[] {
  const code = make('input', {
    name: 'Room code',
    required: true,
    autocomplete: 'off',
    autocapitalize: 'characters',
    spellcheck: false,
    placeholder: 'Code or link',
  });
  const enter = (route: string): void => {
    // A whole link will do as well as its code.
    if (code.reportValidity()) app.go(`${route}=${encodeURIComponent(code.value.split('=').at(-1)?.trim() ?? '')}`);
  };
  const buttons = Object.entries(routes).map(([label, route]) => button(label, () => enter(route)));
  code.addEventListener('keydown', (event) => {
    if (event.key !== 'Enter') return;
    // Without this, the same press would also activate the next screen's button.
    event.preventDefault();
    buttons[0].click();
  });
  return [labelled('Room code', code), box('actions', ...buttons)];
}

export function openOnlineMenu(app: App, parent: Scope): void {
  openDialog(parent, ({ close }) => ({
    title: 'Play online',
    body: [
      nameField(),
      make('p', { className: 'record' }, recordText()),
      group(
        'With a stranger',
        box(
          'actions',
          button('Quick match', () => app.go('quick'), 'primary'),
          button('Public rooms', () => openRoomList(app, parent)),
        ),
      ),
      group(
        'With a friend',
        box(
          'actions',
          button('Host a room', () => app.go('host')),
        ),
        ...codeField(app, { Join: 'room', Watch: 'watch' }),
      ),
    ],
    actions: [button('Back', close)],
  }));
}

/** A link to share, with a button that copies it. */
export function shareLink(label: string, route: string): HTMLElement {
  const link = make('input', { name: label, readOnly: true, value: new URL(`#${route}`, location.href).href });
  const copy = button('Copy', () => {
    link.select();
    // `navigator.clipboard` is missing on a plain http:// address, as on a LAN.
    copy.textContent = document.execCommand('copy') ? 'Copied' : 'Press Ctrl+C';
  });
  link.addEventListener('focus', () => link.select());
  return box('share', labelled(label, link), copy);
}
