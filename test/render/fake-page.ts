import { afterEach, beforeEach, vi } from 'vitest';

/** Stands in for the few parts of a page that controls listen to. The browser tests use real devices. */
export function useFakePage() {
  const page = {
    pads: [] as unknown[],
    key(type: string, code: string, more: object = {}) {
      const event = Object.assign(new Event(type, { cancelable: true }), { code, ...more });
      window.dispatchEvent(event);
      return event;
    },
    down: (code: string, more?: object) => page.key('keydown', code, more),
    up: (code: string) => page.key('keyup', code),
    tap(code: string) {
      page.down(code);
      page.up(code);
    },
    plug(index: number, axes: number[], pressed: number[] = []) {
      const buttons = Array.from({ length: 20 }, (_, i) => ({
        pressed: pressed.includes(i),
        value: +pressed.includes(i),
      }));
      page.pads[index] = { index, connected: true, axes, buttons };
    },
  };
  beforeEach(() => {
    page.pads = [null, null];
    vi.stubGlobal('window', new EventTarget());
    vi.stubGlobal('document', { hidden: false });
    vi.stubGlobal('navigator', { getGamepads: () => page.pads });
  });
  afterEach(() => void vi.unstubAllGlobals());
  return page;
}
