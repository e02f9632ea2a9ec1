import { Emitter } from '../../core/base/support/emitter.ts';
import type { SessionEvents } from '../session/session-types.ts';

type Events<State, Input> = SessionEvents<State, Input>;

/** Holds events until the end of an update, so that no listener runs while the session is half changed. */
export class EventQueue<State, Input> extends Emitter<Events<State, Input>> {
  readonly #queue: (() => void)[] = [];

  post<Name extends keyof Events<State, Input>>(name: Name, detail: Events<State, Input>[Name]): void {
    if (this.hears(name)) this.#queue.push(() => this.emit(name, detail));
  }

  /** Delivers every event, even past a listener that throws, and then throws the first error. */
  flush(): void {
    const errors: unknown[] = [];
    // One at a time, since a listener that closes the session posts another and flushes again.
    while (this.#queue.length > 0) {
      try {
        this.#queue.shift()?.();
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length > 0) throw errors[0];
  }
}
