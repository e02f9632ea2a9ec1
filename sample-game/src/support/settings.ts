import { readStored, writeStored } from './storage.ts';

/** What fits under a health bar. */
export const MAX_NAME_LENGTH = 20;

const DEFAULTS = {
  name: '',
  skill: 'Easy',
  outfit: '',
  weapon: '',
  quality: 'Automatic',
  sound: true,
  hints: true,
  skeleton: false,
  hitboxes: false,
  ik: false,
  graph: false,
  network: false,
};

export type Settings = typeof DEFAULTS;

function load(): Settings {
  const entries = Object.entries(DEFAULTS).map(([key, fallback]) => {
    const saved = readStored(key);
    if (typeof fallback === 'string') return [key, saved ?? fallback];
    return [key, saved === `${!fallback}` ? !fallback : fallback];
  });
  const loaded: Settings = Object.fromEntries(entries);
  return { ...loaded, name: loaded.name.slice(0, MAX_NAME_LENGTH) };
}

/** Read a setting when you need it, so that a change shows at once. */
export const settings: Readonly<Settings> = load();

export function changeSetting<Key extends keyof Settings>(key: Key, value: Settings[Key]): void {
  Object.assign(settings, { [key]: value });
  writeStored(key, `${value}`);
}
