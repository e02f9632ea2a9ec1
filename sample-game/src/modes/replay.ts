import { createReplayPlayer, createSimulation, type ReplayPlayer, readReplayInfo, recordReplay } from 'tickback';
import { startLoop } from 'tickback/render';
import type { App } from '../app.ts';
import { BOT_SKILL, type Fight, type FightState, type Pad } from '../rules/index.ts';
import { showFightView } from '../scene/fight-view.ts';
import { playSounds } from '../sound/sounds.ts';
import { Scope } from '../support/scope.ts';
import { showDebugPanels } from '../ui/debug-panels.ts';
import { messageOf, onEscape, openDialog } from '../ui/dialog.ts';
import { box, button, make, setText } from '../ui/fields.ts';
import { acceptFiles, saveReplay } from '../ui/files.ts';
import { showHud } from '../ui/hud.ts';
import { openSettings } from '../ui/settings-screen.ts';
import { createTimeline } from '../ui/timeline.ts';
import { menuButton, randomSeed, showCrash } from './common.ts';

type Replay = ReplayPlayer<FightState, Pad>;

interface Opened {
  readonly fight: Fight;
  readonly replay: Replay;
}

/** In bytes. A day of fighting with two analogue sticks makes a smaller replay. */
const MAX_FILE_BYTES = 50_000_000;
const NAMES = ['Player 1', 'Player 2'];

/** Something to watch for a visitor who has not played yet. */
function recordBots({ game }: Fight): Uint8Array {
  const simulation = createSimulation({ game, players: 2, seed: randomSeed() });
  const recorder = recordReplay(simulation);
  while (simulation.state.phase !== 'matchOver') simulation.step([{ bot: BOT_SKILL.hard }, { bot: BOT_SKILL.normal }]);
  return recorder.save();
}

/** Opens a replay under the rules that recorded it, or throws an error worded for a player, caused by the SDK's own. */
function openReplay(newest: Fight, replay: Uint8Array): Opened {
  let problem = 'It is not a replay, or too little of it is left. Replays end in .tbr.';
  try {
    const ours = newest.withId(readReplayInfo(replay).gameId);
    const fight = ours ?? newest;
    problem = ours
      ? 'It was recorded with another fighter model or other rules. Open it in the game that saved it.'
      : 'It is a replay of another game, or of a later version of this one.';
    return { fight, replay: createReplayPlayer({ game: fight.game, replay }) };
  } catch (cause) {
    throw new Error(problem, { cause });
  }
}

function warning({ info, mismatch }: Replay): string {
  if (mismatch) return `From frame ${mismatch.frame} this is not the fight that was recorded: the rules have changed.`;
  return info.complete ? '' : 'This file is cut off or damaged. It plays as far as it is whole.';
}

function watch(app: App, scope: Scope, { fight, replay }: Opened, title: string, bar: HTMLElement): void {
  const view = showFightView(app, scope, replay, app.root, { fight });
  const drawHud = showHud(scope, view.element, replay);
  const drawDebugPanels = showDebugPanels(fight, scope, replay, view.element);
  const timeline = createTimeline(replay);
  const toast = make('p', { className: 'toast', role: 'status' });
  view.element.append(toast, box('link', title));
  bar.prepend(timeline.element);
  scope.defer(() => timeline.element.remove());
  timeline.element.querySelector<HTMLElement>('.primary')?.focus();
  playSounds(scope, replay);
  const draw = (seconds: number): void => {
    view.draw(seconds, replay.paused ? 0 : Math.abs(replay.speed));
    drawHud(NAMES, seconds);
    drawDebugPanels();
    timeline.update();
    setText(toast, warning(replay));
  };
  scope.defer(startLoop(replay, { draw, onError: (error) => showCrash(app, scope, error) }));
}

function showBadFile(scope: Scope, name: string, error: unknown): void {
  const detail = error instanceof Error && error.cause ? `Details: ${messageOf(error.cause)}.` : '';
  openDialog(scope, ({ close }) => ({
    title: "That file can't be played",
    className: 'problem',
    body: [`${name}: ${messageOf(error)}`, make('p', { className: 'note' }, detail)],
    actions: [button('OK', close, 'primary')],
  }));
}

export function replayMode(app: App, scope: Scope): void {
  const page = scope.show(app.root, box('replay'));
  const bar = scope.show(page, box('replay-bar'));
  let watching = new Scope(scope);
  let shown: Uint8Array;
  const show = (bytes: Uint8Array, title: string): void => {
    // A file that can't be opened throws here, and leaves the last one playing.
    const opened = openReplay(app.fight, bytes);
    watching.close();
    watching = new Scope(scope);
    shown = bytes;
    watch(app, watching, opened, title, bar);
  };
  const load = async (file: File): Promise<void> => {
    try {
      if (file.size > MAX_FILE_BYTES) throw new Error('It is far too large to be a replay.');
      const bytes = new Uint8Array(await file.arrayBuffer());
      if (!scope.closed) show(bytes, file.name);
    } catch (error) {
      if (!scope.closed) showBadFile(scope, file.name, error);
    }
  };
  const files = [acceptFiles(page, 'Load', '.tbr', load), button('Save', () => saveReplay(shown))];
  bar.append(
    box(
      'actions',
      ...files,
      button('Settings', () => openSettings(scope)),
      menuButton(app, 'Back'),
    ),
  );
  bar.dataset.menu = '';
  onEscape(scope, () => app.go(''));
  show(app.replay ?? recordBots(app.fight), app.replay ? 'Your last match' : 'A match between two bots');
}
