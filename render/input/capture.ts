import { type InputSource, isSource, type Levels, PRESSED } from './sources.ts';

/** This is shorter than any press of a button. */
const POLL_MS = 16;

/** Resolves to the next key, or the next source that `poll` shows going down. Escape or any of `signals` gives null. */
export function captureSource(
  poll: () => Levels,
  signals: readonly (AbortSignal | undefined)[],
): Promise<InputSource | null> {
  return new Promise((resolve) => {
    const done = new AbortController();
    let before = poll();
    const timer = setInterval(() => {
      const now = poll();
      const pressed = [...now].find(([source, level]) => level >= PRESSED && (before.get(source) ?? 0) < PRESSED);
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
    window.addEventListener('keydown', onKey, { capture: true, signal: done.signal });
    for (const signal of signals) signal?.addEventListener('abort', () => finish(null), { signal: done.signal });
    if (signals.some((signal) => signal?.aborted)) finish(null);
  });
}
