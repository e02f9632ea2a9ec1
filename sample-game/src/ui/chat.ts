import type { Room } from 'tickback/peerjs';
import { nameOf } from '../support/fight-room.ts';
import type { Scope } from '../support/scope.ts';
import { box, make } from './fields.ts';
import { toolButton } from './toolbar.ts';

const MAX_LENGTH = 200;
const MAX_LINES = 6;

export interface Chat {
  readonly element: HTMLElement;
  /** Opens the field to type in. */
  readonly button: HTMLElement;
}

/** A room's chat. It outlasts the room's screens, each of which shows it. */
export function createChat(scope: Scope, room: Pick<Room, 'send' | 'on' | 'members'>): Chat {
  const log = make('div', { className: 'log', role: 'log' });
  const field = make('input', { name: 'Message', ariaLabel: 'Message', maxLength: MAX_LENGTH, autocomplete: 'off' });
  const element = box('chat', log, field);
  const setOpen = (isOpen: boolean): void => {
    element.classList.toggle('open', isOpen);
    if (isOpen) field.focus();
    else field.blur();
  };
  field.placeholder = 'Say something';
  field.addEventListener('blur', () => setOpen(false));
  field.addEventListener('keydown', (event) => {
    if (event.isComposing || (event.key !== 'Enter' && event.key !== 'Escape')) return;
    // Escape would open the menu.
    event.stopPropagation();
    const text = event.key === 'Enter' ? field.value.trim() : '';
    // A message that is one too many stays in the field.
    if (text !== '' && !room.send(text)) return;
    field.value = '';
    setOpen(false);
  });
  scope.defer(
    room.on('message', ({ from, data }) => {
      const member = room.members.find(({ id }) => id === from);
      if (typeof data !== 'string' || !member) return;
      const name = make('bdi', { className: `player-${member.slots[0]}` }, nameOf(member));
      log.append(make('p', {}, name, ' ', make('bdi', {}, data.slice(0, MAX_LENGTH))));
      if (log.children.length > MAX_LINES) log.firstChild?.remove();
    }),
  );
  return { element, button: toolButton('Chat', () => setOpen(!element.classList.contains('open'))) };
}
