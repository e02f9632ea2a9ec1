import { type Controls, sourceDevice } from 'tickback/render';
import { CONTROL_LABELS, type Control, keysFor, type PlayerControls, sharedKeys } from '../input/bindings.ts';
import type { Pad } from '../rules/index.ts';
import { Scope } from '../support/scope.ts';
import { openDialog } from './dialog.ts';
import { box, button, choice, make } from './fields.ts';

const PLAYERS = { solo: 'One player', first: 'Player 1 of two', second: 'Player 2 of two' } as const;
const HELP = 'Choose a key or button to change it. Changes are saved in this browser.';
/** Touch1 to Touch7, as `showTouchControls` lays them out. */
const TOUCH_PLACES = ['Low right', 'Low middle', 'Low left', 'High right', 'High middle', 'High left', 'Top'];

const MOVES = [
  ['Fireball', 'Down, down-forward, forward + Light'],
  ['Throw', 'Block + Light. Press them again to break free'],
  ['Run', 'Tap forward twice'],
  ['Dodge', 'Dodge + a direction'],
  ['Sweep', 'Crouch + Kick. Block it crouching'],
  ['Air kick', 'Any attack in the air. Block it standing'],
  ['Combos', 'Light, Light, Heavy'],
  ['', 'Light, Light, Kick, Fireball'],
  ['', 'Crouch + Light, Crouch + Kick'],
];

function row(heading: string, ...cells: (Node | string)[]): HTMLElement {
  return make('tr', {}, make('th', { scope: 'row' }, heading), ...cells.map((cell) => make('td', {}, cell)));
}

function keyButton(scope: Scope, controls: Controls<Pad>, control: Control, device: string, help: Element): Node {
  const label = CONTROL_LABELS[control];
  const key = button(`${label}, ${device}`, async () => {
    const waiting = new Scope(scope);
    window.addEventListener('pointerdown', waiting.close, { signal: waiting.signal });
    key.classList.add('listening');
    key.textContent = 'Press…';
    help.textContent = `Press the new key or button for ${label}. Escape keeps the old one.`;
    const source = await controls.capture(waiting.signal);
    waiting.close();
    if (source) controls.rebind(control, source);
    key.classList.remove('listening');
    help.textContent = HELP;
    refresh();
  });
  const refresh = (): void => {
    key.textContent = keysFor(controls, control, device).join(' / ') || 'None';
    key.ariaLabel = `${key.name}: ${key.textContent}`;
  };
  refresh();
  scope.defer(controls.onRebind(refresh));
  return key;
}

function touchChoice(scope: Scope, controls: Controls<Pad>, control: Control): Node | string {
  const source = (): string | undefined => controls.bindings[control].find((name) => sourceDevice(name) === 'touch');
  if (!/\d/.test(source() ?? '')) return source() ? 'Stick' : '';
  const { control: list } = choice(`${CONTROL_LABELS[control]}, touch`, TOUCH_PLACES);
  const refresh = (): void => {
    list.selectedIndex = Number(source()?.at(-1)) - 1;
  };
  list.ariaLabel = list.name;
  list.addEventListener('input', () => controls.rebind(control, `Touch${list.selectedIndex + 1}`));
  refresh();
  scope.defer(controls.onRebind(refresh));
  return list;
}

function bindingTable(scope: Scope, controls: Controls<Pad>, help: Element): HTMLElement {
  const headings = ['', 'Keyboard', 'Gamepad', 'Touch'].map((text) => make('th', { scope: 'col' }, text));
  const rows = (Object.keys(CONTROL_LABELS) as Control[]).map((control) =>
    row(
      CONTROL_LABELS[control],
      keyButton(scope, controls, control, 'keyboard', help),
      keyButton(scope, controls, control, 'gamepad', help),
      touchChoice(scope, controls, control),
    ),
  );
  return make('table', { className: 'bindings' }, make('tr', {}, ...headings), ...rows);
}

/** A warning and not a refusal, because two players who swap keys share one on the way. */
function sharedKeyWarning(scope: Scope, all: PlayerControls): HTMLElement {
  const warning = make('p', { role: 'alert', className: 'warning' });
  const refresh = (): void => {
    const keys = sharedKeys(all).join(', ');
    warning.textContent = keys && `Players 1 and 2 both use ${keys}, so one press would move both fighters.`;
  };
  refresh();
  for (const controls of [all.first, all.second]) scope.defer(controls.onRebind(refresh));
  return warning;
}

export function openControls(parent: Scope, all: PlayerControls, first = all.solo): void {
  openDialog(parent, (scope) => {
    const sets = (Object.keys(PLAYERS) as (keyof PlayerControls)[]).map((player) => all[player]);
    const player = choice('For', Object.values(PLAYERS), sets.indexOf(first));
    const chosen = (): Controls<Pad> => sets[player.control.selectedIndex];
    const help = make('p', { role: 'status', className: 'note' }, HELP);
    const table = box('');
    const showTable = (): void => table.replaceChildren(bindingTable(scope, chosen(), help));
    player.control.addEventListener('input', showTable);
    showTable();
    const moves = make('table', { className: 'moves' }, ...MOVES.map(([name, how]) => row(name, how)));
    const weapons = make(
      'p',
      { className: 'note' },
      'Your weapon decides what Heavy does. Up and Down circle your opponent.',
    );
    return {
      title: 'Controls and moves',
      className: 'wide',
      body: [
        box('', player.row, help, sharedKeyWarning(scope, all), table),
        box('', make('h3', {}, 'Moves'), moves, weapons),
      ],
      actions: [button('Reset', () => chosen().reset()), button('Done', scope.close, 'primary')],
    };
  });
}
