import { defineGame } from 'tickback';
import { createControls } from 'tickback/render';
import { frontDialog } from '../support/front-dialog.ts';
import { goBack } from './dialog.ts';

/** This is shorter than any press of a button. */
const POLL_MS = 30;

function activeMenu(): Element | null {
  return frontDialog() ?? document.querySelector('[data-menu]');
}

function moveFocus(by: 1 | -1): void {
  const all = activeMenu()?.querySelectorAll<HTMLElement>('button, input, select') ?? [];
  const stops = [...all].filter((element) => element.offsetParent !== null);
  const from = stops.indexOf(document.activeElement as HTMLElement);
  stops.at(from < 0 ? 0 : (from + by) % stops.length)?.focus();
}

/** Left and right change a list or a slider, and elsewhere move on. */
function adjust(by: 1 | -1): void {
  const focused = document.activeElement;
  if (focused instanceof HTMLSelectElement) {
    focused.selectedIndex = (focused.selectedIndex + by + focused.length) % focused.length;
  } else if (focused instanceof HTMLInputElement && focused.type === 'range') focused.stepUp(by);
  else moveFocus(by);
  focused?.dispatchEvent(new Event('input'));
}

const PAD_ACTIONS = {
  up: () => moveFocus(-1),
  down: () => moveFocus(1),
  left: () => adjust(-1),
  right: () => adjust(1),
  accept: () => (document.activeElement as HTMLElement | null)?.click(),
  back: goBack,
  start: goBack,
};

function followGamepad(): void {
  const buttons = Object.keys(PAD_ACTIONS) as (keyof typeof PAD_ACTIONS)[];
  // Controls are typed from a game, so the menus are described as one.
  const pad = createControls(defineGame({ id: 'menus@1', input: { buttons }, init: () => ({}), step() {} }), {
    up: ['PadUp', 'PadLeftStickUp'],
    down: ['PadDown', 'PadLeftStickDown'],
    left: ['PadLeft', 'PadLeftStickLeft'],
    right: ['PadRight', 'PadLeftStickRight'],
    accept: 'PadSouth',
    back: 'PadEast',
    start: 'PadStart',
  });
  let before = pad.read();
  let wasRebinding = false;
  setInterval(() => {
    const now = pad.read();
    const pressed = buttons.find((name) => now[name] && !before[name]);
    if (pressed && !wasRebinding && (pressed === 'start' || activeMenu())) PAD_ACTIONS[pressed]();
    before = now;
    wasRebinding = document.querySelector('.listening') !== null;
  }, POLL_MS);
}

/** Escape goes back, and the arrow keys and gamepads move through menus, as Tab does. */
export function driveMenus(): void {
  window.addEventListener('keydown', (event) => {
    const moves = /^Arrow(Up|Down)$/.test(event.key) && activeMenu() && !(event.target instanceof HTMLSelectElement);
    if (!moves && event.key !== 'Escape') return;
    event.preventDefault();
    if (moves) moveFocus(event.key === 'ArrowUp' ? -1 : 1);
    else if (!event.repeat) goBack();
  });
  followGamepad();
}
