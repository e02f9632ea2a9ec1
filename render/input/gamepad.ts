import { type InputSource, type Levels, PAD_BUTTONS, stickLevels } from './sources.ts';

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

/** What is pressed now on the pad in one of the browser's slots, or on any. Asking each time makes hot-plug work. */
export function pollGamepads(slot: number | undefined, deadZone: number): Levels {
  const levels: Levels = new Map();
  const raise = (source: InputSource, level: number): void => {
    if (level > (levels.get(source) ?? 0)) levels.set(source, level);
  };
  for (const { index, buttons, axes } of connectedPads()) {
    if (slot !== undefined && index !== slot) continue;
    buttons.forEach(({ value, pressed }, button) => {
      const travel = value === 0 && pressed ? 1 : value;
      raise(PAD_BUTTONS[button] ?? `PadButton${button}`, travel > deadZone ? travel : 0);
    });
    for (const entry of stickLevels('PadLeftStick', axes[0] ?? 0, axes[1] ?? 0, deadZone)) raise(...entry);
    for (const entry of stickLevels('PadRightStick', axes[2] ?? 0, axes[3] ?? 0, deadZone)) raise(...entry);
  }
  return levels;
}
