import type { InputSource } from './sources.ts';

const ACTIVATING_KEY = /^(Space|Enter|NumpadEnter)$/;
const MOVING_KEY = /^(Arrow|Page|Home$|End$)/;
const PUSHED_INPUT = /^(button|submit|reset|checkbox|file|color|image)$/;

/** Whether the focused element has a use of its own for this key. */
function elementWants(event: KeyboardEvent): boolean {
  const { tagName, type = '', isContentEditable } = (event.composedPath()[0] ?? {}) as Partial<HTMLInputElement>;
  if (tagName === 'INPUT') {
    if (type === 'range' || type === 'radio') return MOVING_KEY.test(event.code);
    return PUSHED_INPUT.test(type) ? ACTIVATING_KEY.test(event.code) : true;
  }
  if (tagName === 'BUTTON' || tagName === 'A' || tagName === 'SUMMARY') return ACTIVATING_KEY.test(event.code);
  return tagName === 'TEXTAREA' || tagName === 'SELECT' || isContentEditable === true;
}

/** What hears of keys and mouse buttons. */
export interface KeyListener {
  isBound(source: string): boolean;
  set(source: InputSource, level: number): void;
  releaseAll(): void;
}

/** Reports bound keys until `signal` aborts, and leaves typing and the browser's shortcuts alone. */
export function listenToKeys(listener: KeyListener, signal: AbortSignal): void {
  const isShortcut = ({ metaKey, ctrlKey, altKey }: KeyboardEvent): boolean => {
    const isBoundModifier = (modifier: string): boolean =>
      ['Left', 'Right'].some((side) => listener.isBound(modifier + side));
    return metaKey || (ctrlKey && !isBoundModifier('Control')) || (altKey && !isBoundModifier('Alt'));
  };
  const press = (event: KeyboardEvent): void => {
    if (!listener.isBound(event.code) || isShortcut(event) || elementWants(event)) return;
    event.preventDefault();
    listener.set(event.code as InputSource, 1);
  };
  const release = ({ code }: KeyboardEvent): void => {
    // macOS sends no keyup for keys that were let go while Command was down.
    if (code?.startsWith('Meta')) listener.releaseAll();
    else listener.set(code as InputSource, 0);
  };
  window.addEventListener('keydown', press, { signal });
  // Listen in the capture phase, so that no element can swallow a release.
  window.addEventListener('keyup', release, { signal, capture: true });
  window.addEventListener('blur', listener.releaseAll, { signal });
  window.addEventListener('contextmenu', (event) => event.defaultPrevented || listener.releaseAll(), { signal });
}
