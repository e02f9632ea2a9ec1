import {
  type Bindings,
  type ControlName,
  type Controls,
  createControls,
  sourceDevice,
  sourceLabel,
} from 'tickback/render';
import type { Fight, Pad } from '../rules/index.ts';
import { readStored, writeStored } from '../support/storage.ts';

export type Control = Exclude<ControlName<Pad>, `bot${string}`>;

/** `solo` is for one player at this machine; `first` and `second` share it. */
export type PlayerControls = Readonly<Record<'solo' | 'first' | 'second', Controls<Pad>>>;

export const CONTROL_LABELS: Readonly<Record<Control, string>> = {
  'depth+': 'Up',
  'x-': 'Left',
  'depth-': 'Down',
  'x+': 'Right',
  light: 'Light',
  heavy: 'Heavy',
  kick: 'Kick',
  block: 'Block',
  dodge: 'Dodge',
  jump: 'Jump',
  crouch: 'Crouch',
};

// biome-ignore format: a table
const DEFAULTS = {
  'depth+': { solo: ['KeyW', 'ArrowUp'],    first: 'KeyW',  second: 'ArrowUp',    pad: ['PadLeftStickUp', 'PadUp'],       touch: 'TouchStickUp' },
  'x-':     { solo: ['KeyA', 'ArrowLeft'],  first: 'KeyA',  second: 'ArrowLeft',  pad: ['PadLeftStickLeft', 'PadLeft'],   touch: 'TouchStickLeft' },
  'depth-': { solo: ['KeyS', 'ArrowDown'],  first: 'KeyS',  second: 'ArrowDown',  pad: ['PadLeftStickDown', 'PadDown'],   touch: 'TouchStickDown' },
  'x+':     { solo: ['KeyD', 'ArrowRight'], first: 'KeyD',  second: 'ArrowRight', pad: ['PadLeftStickRight', 'PadRight'], touch: 'TouchStickRight' },
  light:    { solo: ['KeyJ'],               first: 'KeyF',  second: 'KeyJ',       pad: ['PadWest'],                       touch: 'Touch3' },
  heavy:    { solo: ['KeyK'],               first: 'KeyG',  second: 'KeyK',       pad: ['PadNorth'],                      touch: 'Touch2' },
  kick:     { solo: ['KeyL'],               first: 'KeyH',  second: 'KeyL',       pad: ['PadEast'],                       touch: 'Touch1' },
  block:    { solo: ['KeyI'],               first: 'KeyR',  second: 'KeyI',       pad: ['PadR1'],                         touch: 'Touch6' },
  dodge:    { solo: ['KeyO'],               first: 'KeyT',  second: 'KeyO',       pad: ['PadR2'],                         touch: 'Touch5' },
  jump:     { solo: ['Space'],              first: 'Space', second: 'KeyN',       pad: ['PadSouth'],                      touch: 'Touch4' },
  crouch:   { solo: ['KeyC'],               first: 'KeyC',  second: 'KeyM',       pad: ['PadL1'],                         touch: 'Touch7' },
} as const;

function createSaved(game: Fight['game'], player: keyof PlayerControls, gamepad?: number): Controls<Pad> {
  const rows = Object.entries(DEFAULTS).map(([control, row]) => [
    control,
    [row[player], row.pad, player === 'second' ? [] : row.touch].flat(),
  ]);
  const bindings: Bindings<Pad> = Object.fromEntries(rows);
  const controls = createControls(game, bindings, { gamepad });
  const key = `controls-${player}`;
  try {
    controls.load(readStored(key));
  } catch {
    // What was saved is damaged, so the defaults stand.
  }
  controls.onRebind(() => writeStored(key, controls.save()));
  controls.enabled = false;
  return controls;
}

export function createPlayerControls(game: Fight['game']): PlayerControls {
  return {
    solo: createSaved(game, 'solo'),
    first: createSaved(game, 'first', 0),
    second: createSaved(game, 'second', 1),
  };
}

/** The keys that both players at one keyboard have bound. */
export function sharedKeys({ first, second }: PlayerControls): string[] {
  const [mine, theirs] = [first, second].map(({ bindings }) => Object.values(bindings).flat());
  const shared = mine.filter((source) => sourceDevice(source) === 'keyboard' && theirs.includes(source));
  return shared.map((source) => sourceLabel(source));
}

/** The labels of the keys or buttons that are bound to a control on one device. */
export function keysFor(controls: Controls<Pad>, control: Control, device = 'keyboard'): string[] {
  const sources = controls.bindings[control].filter((source) => sourceDevice(source) === device);
  return sources.map((source) => sourceLabel(source).replace(/^Pad (Left(?= Stick) )?/, ''));
}

/** The one key to name in a hint. */
export function firstKey(controls: Controls<Pad>, control: Control): string {
  return keysFor(controls, control)[0] ?? '–';
}
