import { type InputSource, type Levels, PAD_BUTTONS, stickLevels } from './sources.ts';

/** The axes of the two sticks. */
const STICK_AXES = 4;
/** Where Chromium puts a hat, on Windows and macOS. */
const USUAL_HAT_AXIS = 9;
/** A hat's axis runs clockwise from -1 (up) to 1 in eight steps, and rests beyond 1. */
const HAT_POSITIONS: readonly (readonly InputSource[])[] = [
  ['PadHatUp'],
  ['PadHatUp', 'PadHatRight'],
  ['PadHatRight'],
  ['PadHatDown', 'PadHatRight'],
  ['PadHatDown'],
  ['PadHatDown', 'PadHatLeft'],
  ['PadHatLeft'],
  ['PadHatUp', 'PadHatLeft'],
];
const HAT_REST = 1.1;

function connectedPads(): Gamepad[] {
  // A hidden page is not told of releases, so a button would stay down.
  if (document.hidden) return [];
  try {
    return navigator.getGamepads().filter((pad): pad is Gamepad => pad?.connected === true);
  } catch {
    // The Gamepad API is missing on some insecure pages, and forbidden in some frames.
    return [];
  }
}

const hatPosition = (value: number): number => ((value + 1) * (HAT_POSITIONS.length - 1)) / 2;

/** Whether only a hat would give this reading. Some read 0 until they are first moved, and are then seen pushed. */
function revealsHat(axis: number, value: number): boolean {
  const position = hatPosition(value);
  const isInnerStep = Math.abs(value) < 0.9 && Math.abs(position - Math.round(position)) < 0.001;
  return value > HAT_REST || (axis === USUAL_HAT_AXIS && isInnerStep);
}

/** Reads the pad in one of the browser's slots, or all of them. Asking each time makes hot-plug work. */
export class GamepadReader {
  private readonly slot: number | undefined;
  private readonly deadZone: number;
  /** The axes that have turned out to be hats, by the id of their kind of pad. */
  private readonly hats = new Map<string, Set<number>>();

  constructor(slot: number | undefined, deadZone: number) {
    this.slot = slot;
    this.deadZone = deadZone;
  }

  /** What is pressed now. */
  poll(): Levels {
    const levels: Levels = new Map();
    for (const pad of connectedPads()) {
      if (this.slot !== undefined && pad.index !== this.slot) continue;
      for (const [source, level] of this.levelsOf(pad))
        if (level > (levels.get(source) ?? 0)) levels.set(source, level);
    }
    return levels;
  }

  private *levelsOf({ id, mapping, buttons, axes }: Gamepad): Generator<[InputSource, number]> {
    const { deadZone } = this;
    for (const [button, { value, pressed }] of buttons.entries()) {
      const travel = value === 0 && pressed ? 1 : value;
      yield [PAD_BUTTONS[button] ?? `PadButton${button}`, travel > deadZone ? travel : 0];
    }
    const hats = this.hats.get(id) ?? new Set();
    this.hats.set(id, hats);
    for (const [axis, value] of axes.entries()) {
      if (mapping !== 'standard' && revealsHat(axis, value)) hats.add(axis);
      if (hats.has(axis)) {
        const held = value === 0 ? [] : (HAT_POSITIONS[Math.round(hatPosition(value))] ?? []);
        for (const source of held) yield [source, 1];
      } else if (axis >= STICK_AXES) {
        const travel = (Math.min(1, Math.abs(value)) - deadZone) / (1 - deadZone);
        yield [`PadAxis${axis}${value < 0 ? 'Minus' : 'Plus'}`, travel];
      }
    }
    const stick = (axis: number): number => (hats.has(axis) ? 0 : (axes[axis] ?? 0));
    yield* stickLevels('PadLeftStick', stick(0), stick(1), deadZone);
    yield* stickLevels('PadRightStick', stick(2), stick(3), deadZone);
  }
}
