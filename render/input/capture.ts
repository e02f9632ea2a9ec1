import { isForPage, isFromTouch, wheelSource } from './mouse-buttons.ts';
import { type InputSource, isSource, type Levels, MOUSE_BUTTONS, PRESSED } from './sources.ts';

/** This is shorter than any press of a button. */
const POLL_MS = 16;
/** A trigger that is an axis rests at -1. When it is let go, it gets from its `Plus` side to there within this time. */
const TRIGGER_RETURN_MS = 150;

/** Resolves to the next key or mouse button, or the next source that `poll` shows going down. Escape or any of `signals` gives null. */
export function captureSource(
  poll: () => Levels,
  signals: readonly (AbortSignal | undefined)[],
): Promise<InputSource | null> {
  return new Promise((resolve) => {
    const done = new AbortController();
    let before = poll();
    const heldAt = new Map<string, number>();
    const isNewPress = ([source, level]: [InputSource, number]): boolean => {
      const sincePlusMs = performance.now() - (heldAt.get(source.replace(/Minus$/, 'Plus')) ?? -Infinity);
      const isTriggerLetGo = source.endsWith('Minus') && sincePlusMs < TRIGGER_RETURN_MS;
      return level >= PRESSED && (before.get(source) ?? 0) < PRESSED && !isTriggerLetGo;
    };
    const timer = setInterval(() => {
      for (const [source, level] of before) if (level >= PRESSED) heldAt.set(source, performance.now());
      const now = poll();
      const pressed = [...now].find(isNewPress);
      before = now;
      if (pressed) finish(pressed[0]);
    }, POLL_MS);
    const finish = (source: InputSource | null): void => {
      clearInterval(timer);
      done.abort();
      resolve(source);
    };
    const onKey = (event: KeyboardEvent): void => {
      event.preventDefault();
      event.stopImmediatePropagation();
      // A repeat comes from the key that opened the prompt.
      if (!event.repeat && isSource(event.code)) finish(event.code === 'Escape' ? null : event.code);
    };
    const onButton = (event: MouseEvent): void => {
      const source = MOUSE_BUTTONS[event.button];
      // A left click on the page's own buttons, such as Cancel, stays theirs.
      if (!source || isFromTouch(event) || (source === 'MouseLeft' && isForPage(event))) return;
      event.preventDefault();
      event.stopImmediatePropagation();
      finish(source);
    };
    const onWheel = (event: WheelEvent): void => {
      const source = wheelSource(event);
      if (source) finish(source);
    };
    const listening = { capture: true, signal: done.signal };
    window.addEventListener('keydown', onKey, listening);
    window.addEventListener('mousedown', onButton, listening);
    window.addEventListener('wheel', onWheel, listening);
    for (const signal of signals) signal?.addEventListener('abort', () => finish(null), { signal: done.signal });
    if (signals.some((signal) => signal?.aborted)) finish(null);
  });
}
