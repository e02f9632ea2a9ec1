// Pages on Vitest's fake timers. Each owns the timers that it starts, so that one can die while the others go on.
import { AsyncLocalStorage } from 'node:async_hooks';
import { EventEmitter } from 'node:events';
import { vi } from 'vitest';

export const HOP_MS = 10;

const current = new AsyncLocalStorage<Page>();
export const currentPage = () => current.getStore() as Page;

/** For what belongs to no page, such as the server. */
export const outsidePages = <T>(work: () => T) => current.exit(work);

/** One load of a page. What is called inside `run` belongs to it, and so do the timers which that starts. */
export class Page {
  readonly events = new EventEmitter();
  readonly storage: Map<string, string>;
  isDead = false;
  hasWebRtc = true;
  /** While false, no new socket or link of its can open. */
  hasNetwork = true;

  constructor(storage = new Map<string, string>()) {
    this.storage = new Map(storage);
  }

  run<T>(work: () => T) {
    return current.run(this, work);
  }

  later(ms: number, work: () => void) {
    this.run(() => setTimeout(work, ms));
  }

  /** Its address changes: all that it had open goes silent, and neither end is told. */
  move() {
    this.events.emit('moved');
  }

  /** Each of these three ends the page, and returns the next one in its tab. */
  reload() {
    this.run(() => this.events.emit('pagehide'));
    return this.crash();
  }

  /** Its sockets close, and its links go silent. */
  crash() {
    this.events.emit('crashed');
    return this.vanish();
  }

  /** As when a cable is pulled: not even the server notices. */
  vanish() {
    this.isDead = true;
    this.move();
    return new Page(this.storage);
  }
}

export const withoutWebRtc = () => Object.assign(new Page(), { hasWebRtc: false });

export function installPages() {
  vi.unstubAllGlobals();
  vi.useRealTimers();
  vi.useFakeTimers();
  EventEmitter.defaultMaxListeners = 0;
  for (const name of ['setTimeout', 'setInterval'] as const) {
    const start = globalThis[name];
    vi.stubGlobal(name, (work: () => void, ms: number) => {
      const owner = current.getStore();
      return start(() => owner?.isDead || (owner ? owner.run(work) : outsidePages(work)), ms);
    });
  }
  vi.stubGlobal('addEventListener', (name: string, listener: () => void) => currentPage().events.on(name, listener));
  vi.stubGlobal('removeEventListener', (name: string, listener: () => void) =>
    currentPage().events.off(name, listener),
  );
  vi.stubGlobal('sessionStorage', {
    getItem: (key: string) => currentPage().storage.get(key) ?? null,
    setItem: (key: string, value: string) => currentPage().storage.set(key, value),
    removeItem: (key: string) => currentPage().storage.delete(key),
  });
}

export const pass = (ms: number) => vi.advanceTimersByTimeAsync(ms);

/** Lets time pass until the promise has settled. It throws after a minute, so that a hang is a failure. */
export async function settle<T>(promise: Promise<T>) {
  let isSettled = false;
  const done = () => {
    isSettled = true;
  };
  promise.then(done, done);
  await vi.dynamicImportSettled();
  for (let waited = 0; !isSettled; waited += 50) {
    if (waited > 60_000) throw new Error('it hangs');
    await pass(50);
  }
  return promise;
}
