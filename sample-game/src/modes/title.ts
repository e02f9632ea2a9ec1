import type { App } from '../app.ts';
import type { Scope } from '../support/scope.ts';
import { openControls } from '../ui/controls-screen.ts';
import { openCoopMenu } from '../ui/coop-menu.ts';
import { box, button, make } from '../ui/fields.ts';
import { keyHints } from '../ui/hints.ts';
import { openOnlineMenu } from '../ui/online-menu.ts';
import { openSettings, settingChoice } from '../ui/settings-screen.ts';
import { showAttractMatch } from './attract.ts';
import { SKILLS } from './local.ts';

export function titleMode(app: App, scope: Scope): void {
  showAttractMatch(app, scope);
  const { outfits, weapons } = app.fight.model;
  const link = (label: string, route: string, className = ''): HTMLElement =>
    button(label, () => app.go(route), className);
  const play = link('Fight the bot', 'bot', 'primary big');
  const menu = make(
    'nav',
    { className: 'title', ariaLabel: 'Main menu' },
    make(
      'header',
      {},
      make('h1', { className: 'logo' }, 'Tick', make('span', {}, 'back')),
      make('p', {}, 'An arena fighter with rollback netcode'),
    ),
    play,
    box(
      'options',
      settingChoice(
        'Outfit',
        'outfit',
        outfits.map(({ name }) => name),
      ),
      settingChoice(
        'Weapon',
        'weapon',
        weapons.map(({ name }) => name),
      ),
      settingChoice('Bot', 'skill', [...SKILLS.keys()]),
    ),
    box(
      'links',
      button('Play online', () => openOnlineMenu(app, scope), 'big'),
      link('Two players', 'versus', 'big'),
      button('Co-op', () => openCoopMenu(app, scope), 'big'),
    ),
    box('links', link('Rollback lab', 'rollback-lab'), link('Animation lab', 'animation-lab')),
    box(
      'links',
      link('Replays', 'replay'),
      button('Controls', () => openControls(scope, app.controls)),
      button('Settings', () => openSettings(scope)),
    ),
  );
  menu.dataset.menu = '';
  scope.show(app.root, menu);
  scope.show(app.root, box('hints', keyHints(scope, app.controls.solo)));
  play.focus();
}
