import type { KeyListener } from './keyboard.ts';
import { type InputSource, MOUSE_BUTTONS } from './sources.ts';

const PAGE_CONTROLS = 'a, button, input, label, select, summary, textarea, [contenteditable]';

/** Whether the event is for one of the page's own controls. */
export function isForPage(event: Event): boolean {
  return (event.composedPath()[0] as Partial<Element> | undefined)?.closest?.(PAGE_CONTROLS) != null;
}

/** Whether the browser made the event up from a finger's tap. */
export function isFromTouch(event: Event): boolean {
  return (
    (event as { sourceCapabilities?: { firesTouchEvents: boolean } }).sourceCapabilities?.firesTouchEvents === true
  );
}

export function wheelSource({ deltaY }: WheelEvent): InputSource | undefined {
  if (deltaY === 0) return undefined;
  return deltaY < 0 ? 'MouseWheelUp' : 'MouseWheelDown';
}

/** Reports bound mouse buttons until `signal` aborts. */
export function listenToMouseButtons(listener: KeyListener, signal: AbortSignal): void {
  const wants = (source: InputSource | undefined, event: Event): source is InputSource =>
    source !== undefined && listener.isBound(source) && !isForPage(event) && !isFromTouch(event);
  const press = (event: MouseEvent): void => {
    const source = MOUSE_BUTTONS[event.button];
    if (!wants(source, event)) return;
    // The left button keeps its default, which takes the focus out of a text field.
    if (source !== 'MouseLeft') event.preventDefault();
    listener.set(source, 1);
  };
  const release = (event: MouseEvent): void => {
    const source = MOUSE_BUTTONS[event.button];
    // The side buttons would leave the page.
    if (wants(source, event)) event.preventDefault();
    if (source) listener.set(source, 0);
  };
  window.addEventListener('mousedown', press, { signal });
  window.addEventListener('mouseup', release, { signal, capture: true });
  window.addEventListener('contextmenu', (event) => wants('MouseRight', event) && event.preventDefault(), {
    signal,
    capture: true,
  });
  // It is passive, so that it does not slow the scrolling of pages that bind no wheel.
  const turn = (event: WheelEvent): void => {
    const source = wheelSource(event);
    if (wants(source, event)) for (const level of [1, 0]) listener.set(source, level);
  };
  window.addEventListener('wheel', turn, { signal, passive: true });
}
