import { requireData } from '../../base/state/data.ts';

/** The handshake carries them in one packet. */
export const MAX_SETTINGS_BYTES = 8192;

/** Makes the option `settings` required, for a game whose `init` needs them. */
export type SettingsOption<Settings> = undefined extends Settings ? unknown : { readonly settings: Settings };

/** A copy of a match's settings, or undefined if it has none. */
export function requireSettings<Settings>(settings: Settings): Settings {
  return settings === undefined ? settings : requireData('settings', settings, MAX_SETTINGS_BYTES);
}
