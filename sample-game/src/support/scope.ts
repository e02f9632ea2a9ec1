/** The life of a screen. Closing it undoes all that was started for it, and closes its children. */
export class Scope {
  readonly #controller = new AbortController();
  readonly signal: AbortSignal = this.#controller.signal;

  constructor(parent?: Scope) {
    parent?.signal.addEventListener('abort', this.close, { signal: this.signal });
  }

  readonly close = (): void => this.#controller.abort();

  get closed(): boolean {
    return this.signal.aborted;
  }

  defer(undo: () => void): void {
    if (this.closed) undo();
    else this.signal.addEventListener('abort', () => undo(), { once: true });
  }

  own<Thing extends { dispose(): void }>(thing: Thing): Thing {
    this.defer(() => thing.dispose());
    return thing;
  }

  show<Shown extends Element>(parent: Element, element: Shown): Shown {
    parent.append(element);
    this.defer(() => element.remove());
    return element;
  }

  /** Returns a switch to set as often as you like: `open` runs when it goes on, in a scope that closes when it goes off. */
  toggle(open: (scope: Scope) => void): (on: boolean) => void {
    let child: Scope | undefined;
    return (on) => {
      if (on === (child !== undefined)) return;
      child?.close();
      child = on ? new Scope(this) : undefined;
      if (child) open(child);
    };
  }
}
