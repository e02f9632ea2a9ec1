/** Anything that can be listened to. `on` returns the function that stops listening. */
export interface Listenable<Events> {
  on<Name extends keyof Events>(name: Name, listener: (detail: Events[Name]) => void): () => void;
}

type Listeners<Events> = { [Name in keyof Events]?: readonly ((detail: Events[Name]) => void)[] };

export class Emitter<Events> implements Listenable<Events> {
  // Lists are replaced, never changed, so a listener may unsubscribe while it is being called.
  readonly #listeners: Listeners<Events> = Object.create(null);

  on<Name extends keyof Events>(name: Name, listener: (detail: Events[Name]) => void): () => void {
    this.#listeners[name] = [...(this.#listeners[name] ?? []), listener];
    return () => {
      this.#listeners[name] = this.#listeners[name]?.filter((other) => other !== listener);
    };
  }

  /** Whether the event has listeners, so that a caller can skip building its detail. */
  hears(name: keyof Events): boolean {
    return (this.#listeners[name]?.length ?? 0) > 0;
  }

  emit<Name extends keyof Events>(name: Name, detail: Events[Name]): void {
    const listeners = this.#listeners[name];
    if (listeners) for (const listener of listeners) listener(detail);
  }
}
