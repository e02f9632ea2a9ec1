import { createLocalMatch } from 'tickback';
import type { App } from '../app.ts';
import { type Seat, takeSeat } from '../input/seat.ts';
import { BOT_SKILL } from '../rules/index.ts';
import type { Scope } from '../support/scope.ts';
import { settings } from '../support/settings.ts';
import { button } from '../ui/fields.ts';
import { CONFIRM, NEXT_OUTFIT, NEXT_WEAPON, savedGear } from '../ui/gear.ts';
import { pauseWhenAway, pauseWhile, randomSeed } from './common.ts';
import { play } from './play.ts';

export const SKILLS = new Map([
  ['Easy', BOT_SKILL.easy],
  ['Normal', BOT_SKILL.normal],
  ['Hard', BOT_SKILL.hard],
]);

/** The bot plays any slot that has no seat. */
function playHere(app: App, scope: Scope, seats: readonly Seat[], names: readonly string[], restart: string): void {
  const match = createLocalMatch({ game: app.fight.game, players: 2, seed: randomSeed() });
  const bot = { bot: SKILLS.get(settings.skill) ?? BOT_SKILL.easy };
  play(app, scope, match, {
    seats,
    names: () => names,
    input: (player) => seats[player]?.read() ?? bot,
    menu(menu) {
      pauseWhile(menu, match);
      return { title: 'Paused', actions: [button('Start again', () => app.go(restart))] };
    },
  });
  pauseWhenAway(app, scope);
}

/** Taps through the gear menu, to what was chosen on the title screen. */
function chooseSavedGear(app: App, seat: Seat): void {
  const { outfit, weapon } = savedGear(app);
  for (let taps = 0; taps < outfit; taps++) seat.tap(NEXT_OUTFIT);
  for (let taps = 0; taps < weapon; taps++) seat.tap(NEXT_WEAPON);
  seat.tap(CONFIRM);
}

export function botMode(app: App, scope: Scope, argument: string): void {
  const seat = takeSeat(scope, app.controls.solo);
  if (argument !== 'choose') chooseSavedGear(app, seat);
  playHere(app, scope, [seat], [settings.name || 'Player 1', 'Bot'], 'bot=choose');
}

export function versusMode(app: App, scope: Scope): void {
  const seats = [app.controls.first, app.controls.second].map((controls) => takeSeat(scope, controls));
  playHere(app, scope, seats, ['Player 1', 'Player 2'], 'versus');
}
