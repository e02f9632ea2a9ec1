import { createLocalMatch } from 'tickback';
import { startLoop } from 'tickback/render';
import type { App } from '../app.ts';
import { BOT_SKILL } from '../rules/index.ts';
import { showFightView } from '../scene/fight-view.ts';
import { frontDialog } from '../support/front-dialog.ts';
import type { Scope } from '../support/scope.ts';
import { randomSeed } from './common.ts';

/** A still picture is drawn this seldom, in case a setting has changed or the graphics were reset. */
const STILL_SECONDS = 1;

/** Two bots fight behind a menu. */
export function showAttractMatch(app: App, scope: Scope): void {
  const match = createLocalMatch({ game: app.fight.game, players: 2, seed: randomSeed() });
  const view = showFightView(app, scope, match, app.root);
  const reducedMotion = matchMedia('(prefers-reduced-motion: reduce)');
  let undrawnSeconds = STILL_SECONDS;
  const draw = (seconds: number): void => {
    // A slow machine pauses behind a dialog, which may need the time to make a connection.
    match.paused = reducedMotion.matches || (app.display.isLow() && frontDialog() !== undefined);
    undrawnSeconds += seconds;
    if (match.paused && undrawnSeconds < STILL_SECONDS) return;
    view.draw(undrawnSeconds);
    undrawnSeconds = 0;
  };
  const redraw = (): void => {
    undrawnSeconds = STILL_SECONDS;
  };
  window.addEventListener('resize', redraw, { signal: scope.signal });
  scope.defer(startLoop(match, { input: () => ({ bot: BOT_SKILL.hard }), draw }));
}
