import { recordReplay } from 'tickback';
import { startLoop } from 'tickback/render';
import type { App, FightMatch } from '../app.ts';
import type { Seat } from '../input/seat.ts';
import { type Pad, REMATCH_DELAY } from '../rules/index.ts';
import { showFightView } from '../scene/fight-view.ts';
import { playSounds } from '../sound/sounds.ts';
import type { Scope } from '../support/scope.ts';
import { settings } from '../support/settings.ts';
import { openControls } from '../ui/controls-screen.ts';
import { showDebugPanels } from '../ui/debug-panels.ts';
import { onEscape, openDialog } from '../ui/dialog.ts';
import { box, button } from '../ui/fields.ts';
import { saveReplay } from '../ui/files.ts';
import { gearPanel, type Panel } from '../ui/gear.ts';
import { keyHints, showTouch } from '../ui/hints.ts';
import { showHud } from '../ui/hud.ts';
import { resultPanel } from '../ui/result.ts';
import { openSettings } from '../ui/settings-screen.ts';
import { muteButton, toolButton } from '../ui/toolbar.ts';
import { menuButton, showCrash } from './common.ts';

/** What differs between a match against the bot, one between two local players and one online. */
export interface PlayOptions {
  /** By slot; undefined for a bot or somebody elsewhere. */
  readonly seats: readonly (Seat | undefined)[];
  input(player: number): Partial<Pad> | undefined;
  names(): readonly string[];
  /** The title of the menu that Escape opens, and what it has beside the usual. It may pause while `scope` lasts. */
  menu(scope: Scope): { title: string; body?: (Node | string)[]; actions?: HTMLElement[] };
  /** Shown under the score of a finished match. */
  readonly resultNotes?: readonly HTMLElement[];
  /** Shown before the Menu button. */
  readonly tools?: readonly HTMLElement[];
  /** Called on each drawing. */
  update?(): void;
}

export interface Playing {
  readonly element: HTMLElement;
  saveButton(): HTMLElement;
}

/** Shows a panel for as long as it is wanted, and gives its main button the focus. */
function showWhile(scope: Scope, parent: HTMLElement, panel: Panel): (wanted: boolean) => void {
  return scope.toggle((shown) => {
    shown.show(parent, panel.element).querySelector<HTMLElement>('.primary')?.focus();
  });
}

/** Runs a match with its picture, sound, HUD, menus and recording. */
export function play(app: App, scope: Scope, match: FightMatch, options: PlayOptions): Playing {
  const { seats } = options;
  const here = seats.filter((seat) => seat !== undefined);
  const recorder = recordReplay(match);
  const saveButton = (): HTMLElement => button('Save replay', () => saveReplay(recorder.save()));
  scope.defer(() => {
    if (match.frame > 0) app.replay = recorder.save();
  });

  const openMenu = (): void => {
    openDialog(scope, (menu) => {
      const { actions = [], ...own } = options.menu(menu);
      const usual = [
        button('Controls', () => openControls(menu, app.controls, here[0]?.controls)),
        button('Settings', () => openSettings(menu)),
        saveButton(),
        menuButton(app, 'Leave'),
      ];
      const resume = Object.assign(button('Resume', menu.close, 'primary'), { autofocus: true });
      return { ...own, className: 'list', actions: [resume, ...actions, ...usual] };
    });
  };
  onEscape(scope, openMenu);

  const view = showFightView(app, scope, match, app.root);
  const { element } = view;
  const drawHud = showHud(scope, element, match);
  const drawDebugPanels = showDebugPanels(app.fight, scope, match, element);
  const mute = muteButton();
  const hints = box('hints', ...here.map(({ controls }) => keyHints(scope, controls)));
  element.append(hints, box('tools', ...(options.tools ?? []), toolButton('Menu', openMenu), mute.element));
  if (here[0]) showTouch(scope, here[0].controls, element);
  playSounds(scope, match);

  const gear = gearPanel(app.fight.model, seats);
  const result = resultPanel(
    seats,
    options.resultNotes ?? [],
    button('Watch replay', () => app.go('replay')),
    saveButton(),
    menuButton(app, 'Leave'),
  );
  const [showGear, showResult] = [showWhile(scope, element, gear), showWhile(scope, element, result)];

  const draw = (seconds: number): void => {
    const { state } = match;
    const names = options.names();
    view.draw(seconds);
    drawHud(names, seconds);
    drawDebugPanels();
    mute.update();
    hints.hidden = !settings.hints;
    showGear(state.phase === 'choose');
    showResult(state.phase === 'matchOver' && state.phaseFrames >= REMATCH_DELAY);
    for (const panel of [gear, result]) if (panel.element.isConnected) panel.update(state, names);
    options.update?.();
  };
  const onError = (error: unknown): void => showCrash(app, scope, error, saveButton());
  scope.defer(startLoop(match, { input: options.input, draw, onError }));
  return { element, saveButton };
}
