import { type LiveMatch, recordReplay } from 'tickback';
import { showTouchControls, startLoop } from 'tickback/render';
import type { App } from '../app.ts';
import { menuButton, showCrash } from '../modes/common.ts';
import { frontDialog } from '../support/front-dialog.ts';
import type { Scope } from '../support/scope.ts';
import { settings } from '../support/settings.ts';
import { type DialogContent, onEscape, openDialog } from '../ui/dialog.ts';
import { box, button, make } from '../ui/fields.ts';
import { saveReplay } from '../ui/files.ts';
import { openSettings } from '../ui/settings-screen.ts';
import { muteButton, toolButton } from '../ui/toolbar.ts';
import { paneHud, teamHud } from './hud.ts';
import type { CoopAssets } from './load.ts';
import type { CoopPad, CoopState } from './rules/index.ts';
import { takeCoopSeat } from './seat.ts';
import { showCoopView } from './view.ts';

/** What differs between a game at one machine and one online. */
export interface CoopOptions {
  /** The slots that are played here. They share the screen. */
  readonly players: readonly number[];
  names(): readonly string[];
  /** The menu that Escape opens. It may pause while `scope` lasts. */
  menu(scope: Scope): Pick<DialogContent, 'title' | 'body'>;
  /** Shown before the Menu button. */
  readonly tools?: readonly HTMLElement[];
  /** Called on each drawing. */
  update?(): void;
}

const TOUCH_LABELS = { fire: 'Fire', kick: 'Kick', grab: 'Throw', jump: 'Jump' };
const HINTS = {
  Move: ['W', 'A', 'S', 'D'],
  Aim: ['Mouse', 'Arrows'],
  Fire: ['Click', 'F'],
  Kick: ['Q'],
  Throw: ['E'],
  Jump: ['Space'],
};

function keyHints(): HTMLElement {
  const hint = ([label, keys]: [string, string[]]): HTMLElement =>
    make('span', {}, ...keys.map((key) => make('kbd', {}, key)), label);
  return box('hints', box('keys', ...Object.entries(HINTS).map(hint)));
}

/** Runs a co-op match with its picture, sound, HUD and menu. Returns the element that holds them. */
export function playCoop(
  app: App,
  scope: Scope,
  coop: CoopAssets,
  match: LiveMatch<CoopState, CoopPad>,
  options: CoopOptions,
): HTMLElement {
  const { players } = options;
  const recorder = recordReplay(match);
  const saveButton = (): HTMLElement => button('Save replay', () => saveReplay(recorder.save()));
  const openMenu = (): void => {
    openDialog(scope, (menu) => {
      const resume = Object.assign(button('Resume', menu.close, 'primary'), { autofocus: true });
      const actions = [resume, button('Settings', () => openSettings(menu)), saveButton(), menuButton(app, 'Leave')];
      return { ...options.menu(menu), className: 'list', actions };
    });
  };
  onEscape(scope, openMenu);

  const [team, huds, hints, mute] = [teamHud(), players.map(paneHud), keyHints(), muteButton()];
  const area = box(`panes of-${players.length}`, ...huds.map(({ element }) => element));
  const tools = box('tools', ...(options.tools ?? []), toolButton('Menu', openMenu), mute.element);
  const element = scope.show(app.root, box('arena coop', area, team.element, hints, tools));
  // The first player has the keyboard and the last pad, so that one pad fewer than players is enough.
  const padOf = (index: number): number | undefined =>
    players.length === 1 ? undefined : (index + players.length - 1) % players.length;
  const seats = players.map((_, index) => takeCoopSeat(scope, coop, padOf(index), index === 0 ? area : undefined));
  scope.defer(showTouchControls(seats[0].controls, { parent: element, labels: TOUCH_LABELS }));
  const panes = players.map((player, index) => ({ player, look: seats[index].look, element: huds[index].element }));
  const drawView = showCoopView(app, scope, coop, match, panes);
  app.coop = { match, seats };

  const draw = (seconds: number): void => {
    for (const seat of seats) seat.update(seconds);
    drawView(seconds);
    for (const hud of [team, ...huds]) hud.update(match.state, options.names());
    mute.update();
    hints.hidden = !settings.hints;
    // A dialog needs the pointer.
    if (frontDialog() && document.pointerLockElement) document.exitPointerLock();
    options.update?.();
  };
  const input = (player: number): Partial<CoopPad> | undefined => seats[players.indexOf(player)]?.read();
  scope.defer(startLoop(match, { input, draw, onError: (error) => showCrash(app, scope, error, saveButton()) }));
  return element;
}
