import { show, suggest } from '../../core/base/support/errors.ts';

/** In the order of the browser's standard gamepad mapping. */
export const PAD_BUTTONS = [
  'PadSouth',
  'PadEast',
  'PadWest',
  'PadNorth',
  'PadL1',
  'PadR1',
  'PadL2',
  'PadR2',
  'PadSelect',
  'PadStart',
  'PadL3',
  'PadR3',
  'PadUp',
  'PadDown',
  'PadLeft',
  'PadRight',
  'PadHome',
] as const;

/** By `MouseEvent.button`. */
export const MOUSE_BUTTONS = ['MouseLeft', 'MouseMiddle', 'MouseRight', 'MouseBack', 'MouseForward'] as const;
const MOUSE_WHEEL = ['MouseWheelUp', 'MouseWheelDown'] as const;

export const DIRECTIONS = ['Left', 'Right', 'Up', 'Down'] as const;

/** The sticks, each as the prefix of its four directions. */
export type Stick = 'PadLeftStick' | 'PadRightStick' | 'TouchStick';

const NAMED_KEYS = [
  'Space',
  'Enter',
  'Tab',
  'Escape',
  'Backspace',
  'Delete',
  'Insert',
  'Home',
  'End',
  'PageUp',
  'PageDown',
  'ArrowLeft',
  'ArrowRight',
  'ArrowUp',
  'ArrowDown',
  'ShiftLeft',
  'ShiftRight',
  'ControlLeft',
  'ControlRight',
  'AltLeft',
  'AltRight',
  'CapsLock',
  'ContextMenu',
  'Backquote',
  'Minus',
  'Equal',
  'BracketLeft',
  'BracketRight',
  'Backslash',
  'Semicolon',
  'Quote',
  'Comma',
  'Period',
  'Slash',
  'IntlBackslash',
  'IntlRo',
  'IntlYen',
  'NumpadAdd',
  'NumpadSubtract',
  'NumpadMultiply',
  'NumpadDivide',
  'NumpadDecimal',
  'NumpadComma',
  'NumpadEqual',
  'NumpadEnter',
] as const;
const NUMBERED_SOURCE =
  /^(Key[A-Z]|(Digit|Numpad)\d|F\d\d?|Touch[1-9]|PadButton\d\d|PadAxis\d\d?(Minus|Plus)|(PadLeftStick|PadRightStick|PadHat|TouchStick)(Left|Right|Up|Down))$/;

/** Something to press: a physical key by its `KeyboardEvent.code`, a part of a mouse or a gamepad, or an on-screen control. */
export type InputSource =
  | `Key${string}`
  | `${'Digit' | 'Numpad' | 'F' | 'Touch' | 'PadButton'}${number}`
  | `PadAxis${number}${'Minus' | 'Plus'}`
  | (typeof MOUSE_BUTTONS | typeof MOUSE_WHEEL)[number]
  | `${Stick | 'PadHat'}${'Left' | 'Right' | 'Up' | 'Down'}`
  | (typeof NAMED_KEYS)[number]
  | (typeof PAD_BUTTONS)[number];

/** How far each source is pressed, from 0 to 1. */
export type Levels = Map<InputSource, number>;

/** A stick or trigger counts as a button from half way. */
export const PRESSED = 0.5;

function namedSources(): string[] {
  return [...NAMED_KEYS, ...PAD_BUTTONS, ...MOUSE_BUTTONS, ...MOUSE_WHEEL];
}

export function isSource(name: unknown): name is InputSource {
  return typeof name === 'string' && (NUMBERED_SOURCE.test(name) || namedSources().includes(name));
}

export function requireSource(name: unknown, control: string): InputSource {
  if (isSource(name)) return name;
  const text = String(name);
  const meant = [`Key${text.slice(-1).toUpperCase()}`, `Digit${text}`].find(isSource);
  const hint = meant && /^(key)?.$/i.test(text) ? `; did you mean ${show(meant)}?` : suggest(text, namedSources());
  throw new Error(
    `${show(control)} is bound to ${show(name)}, which is no key code or gamepad or touch control${hint}`,
  );
}

/** Which device a source belongs to. The mouse counts as part of the keyboard, since one player uses the two together. */
export function sourceDevice(source: InputSource): 'keyboard' | 'gamepad' | 'touch' {
  if (source.startsWith('Pad')) return 'gamepad';
  return source.startsWith('Touch') ? 'touch' : 'keyboard';
}

/** A short name to show a player, such as "A" or "Pad South". Keys are named as on a US keyboard. */
export function sourceLabel(source: InputSource): string {
  const arrows: Record<string, string> = { ArrowLeft: '←', ArrowRight: '→', ArrowUp: '↑', ArrowDown: '↓' };
  return arrows[source] ?? source.replace(/^(Key|Digit)/, '').replace(/[a-z](?=[A-Z\d])|\d(?=[A-Z])/g, '$& ');
}

/** A stick's four directions. The dead zone is round, and travel starts from 0 at its edge. `y` is down. */
export function stickLevels(stick: Stick, x: number, y: number, deadZone: number): [InputSource, number][] {
  const length = Math.hypot(x, y);
  const gain = length > deadZone ? (Math.min(1, length) - deadZone) / (1 - deadZone) / length : 0;
  const level = (value: number): number => (gain > 0 ? Math.max(0, value * gain) : 0);
  return [
    [`${stick}Left`, level(-x)],
    [`${stick}Right`, level(x)],
    [`${stick}Up`, level(-y)],
    [`${stick}Down`, level(y)],
  ];
}
