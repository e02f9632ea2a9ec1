import type { Scope } from '../support/scope.ts';
import { changeSetting, type Settings, settings } from '../support/settings.ts';
import { openDialog } from './dialog.ts';
import { button, choice, group, toggle } from './fields.ts';

type KeyOf<Value> = { [Key in keyof Settings]: Settings[Key] extends Value ? Key : never }[keyof Settings];

export function settingChoice(label: string, key: KeyOf<string>, options: readonly string[]): HTMLElement {
  const { row, control } = choice(label, options, Math.max(0, options.indexOf(settings[key])));
  control.addEventListener('input', () => changeSetting(key, control.value));
  return row;
}

function settingSwitch(label: string, key: KeyOf<boolean>): HTMLElement {
  const { row, control } = toggle(label, settings[key]);
  control.addEventListener('change', () => changeSetting(key, control.checked));
  return row;
}

export function openSettings(parent: Scope): void {
  openDialog(parent, ({ close }) => ({
    title: 'Settings',
    body: [
      group(
        'Game',
        settingSwitch('Sound', 'sound'),
        settingSwitch('Show the keys during a fight', 'hints'),
        settingChoice('Graphics', 'quality', ['Automatic', 'Low', 'High']),
      ),
      group(
        'Debug views',
        settingSwitch('Skeleton', 'skeleton'),
        settingSwitch('Hitboxes', 'hitboxes'),
        settingSwitch('IK targets and poles', 'ik'),
        settingSwitch('Animation graph', 'graph'),
        settingSwitch('Network panel (online)', 'network'),
      ),
    ],
    actions: [button('Done', close, 'primary')],
  }));
}
