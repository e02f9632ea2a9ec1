import { fx } from 'tickback';
import type { App } from '../app.ts';
import { firstKey } from '../input/bindings.ts';
import type { Seat } from '../input/seat.ts';
import type { FighterModel, FightState, Gear, Pad } from '../rules/index.ts';
import { settings } from '../support/settings.ts';
import { box, button, make, setText } from './fields.ts';

export const NEXT_OUTFIT: Partial<Pad> = { x: fx.ONE };
export const NEXT_WEAPON: Partial<Pad> = { depth: fx.neg(fx.ONE) };
export const CONFIRM: Partial<Pad> = { light: true };
export const CANCEL: Partial<Pad> = { heavy: true };

/** A part of the screen that is drawn from the state on every frame. */
export interface Panel {
  readonly element: HTMLElement;
  update(state: FightState, names: readonly string[]): void;
}

/** What was chosen on the title screen. */
export function savedGear({ fight: { model } }: App): Gear {
  const indexOf = (items: readonly { name: string }[], saved: string): number =>
    Math.max(
      0,
      items.findIndex(({ name }) => name === saved),
    );
  return { outfit: indexOf(model.outfits, settings.outfit), weapon: indexOf(model.weapons, settings.weapon) };
}

function spinner(
  label: string,
  value: Element,
  seat: Seat | undefined,
  previous: Partial<Pad>,
  next: Partial<Pad>,
): Node {
  const text = box('value', make('small', {}, label), value);
  if (!seat) return box('spinner', text);
  const arrow = (sign: string, name: string, input: Partial<Pad>): Node =>
    Object.assign(
      button(sign, () => seat.tap(input)),
      { name, ariaLabel: name },
    );
  const noun = label.toLowerCase();
  return box('spinner', arrow('‹', `Previous ${noun}`, previous), text, arrow('›', `Next ${noun}`, next));
}

function keyHelp({ controls }: Seat): string {
  const keys = (['x-', 'x+', 'depth+', 'depth-', 'light'] as const).map((control) => firstKey(controls, control));
  return `${keys[0]} ${keys[1]} outfit · ${keys[2]} ${keys[3]} weapon · ${keys[4]} ready`;
}

function gearCard(model: FighterModel, slot: number, seat: Seat | undefined): Panel {
  const [name, outfit, weapon, help] = [make('h3', {}), make('b', {}), make('b', {}), box('note key-help')];
  let isReady = false;
  const status = seat ? button('Ready', () => seat.tap(isReady ? CANCEL : CONFIRM), 'primary') : box('status');
  const element = box(
    `card player-${slot}`,
    name,
    spinner('Outfit', outfit, seat, { x: fx.neg(fx.ONE) }, NEXT_OUTFIT),
    spinner('Weapon', weapon, seat, { depth: fx.ONE }, NEXT_WEAPON),
    status,
    help,
  );
  return {
    element,
    update({ players }, names) {
      const player = players[slot];
      isReady = player.ready;
      element.classList.toggle('ready', isReady);
      setText(name, names[slot]);
      setText(outfit, model.outfits[player.outfit].name);
      setText(weapon, model.weapons[player.weapon].name);
      if (seat) setText(status, isReady ? 'Ready! Change?' : 'Ready');
      else setText(status, isReady ? 'Ready!' : 'Choosing…');
      setText(help, seat ? keyHelp(seat) : '');
    },
  };
}

/** The choice of outfit and weapon. A slot with no seat is somebody else's, and is only shown. */
export function gearPanel(model: FighterModel, seats: readonly (Seat | undefined)[]): Panel {
  const cards = [0, 1].map((slot) => gearCard(model, slot, seats[slot]));
  return {
    element: box('gear', make('h2', {}, 'Choose your gear'), ...cards.map(({ element }) => element)),
    update(state, names) {
      for (const card of cards) card.update(state, names);
    },
  };
}
