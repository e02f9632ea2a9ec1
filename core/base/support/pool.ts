/**
 * Reusable scratch objects for work that calls a game's own code. That code may start the same work again, as a bot
 * does when it steps another simulation, and the inner call then gets another object.
 * An object that is never released, because the game threw, is left to the garbage collector.
 */
export class Pool<T> {
  readonly #create: () => T;
  readonly #free: T[] = [];
  /** How many items at the start of `#free` are free. The array never shrinks, so releasing makes no garbage. */
  #count = 0;

  constructor(create: () => T) {
    this.#create = create;
  }

  acquire(): T {
    return this.#count > 0 ? this.#free[--this.#count] : this.#create();
  }

  release(item: T): void {
    this.#free[this.#count++] = item;
  }
}
