import { createLocalMatch } from 'tickback';
import { startLoop } from 'tickback/render';
import { type App, randomSeed } from '../app.ts';
import { BOT_SKILL } from '../rules/index.ts';
import { showFightView } from '../scene/fight-view.ts';
import type { Scope } from '../scope.ts';

/** Two bots fight behind a menu. */
export function showAttractMatch(app: App, scope: Scope): void {
  const match = createLocalMatch({ game: app.fight.game, players: 2, seed: randomSeed() });
  match.paused = matchMedia('(prefers-reduced-motion: reduce)').matches;
  const { draw } = showFightView(app, scope, match, app.root);
  scope.defer(startLoop(match, { input: () => ({ bot: BOT_SKILL.hard }), draw }));
}
