import { MAX_CONTACTS } from '../tuning/limits.ts';

/** The peers that a joiner or spectator has been told are in its match. */
export class Contacts {
  /** In the order in which to ask them. */
  ids: readonly string[] = [];
  /** The ids not to ask: this peer's own, the empty one, and those whose snapshot was no good. */
  readonly #ignored: Set<string>;

  constructor(ownId: string, ids: readonly (string | null)[]) {
    this.#ignored = new Set([ownId, '']);
    this.add(ids.map((id) => id ?? ''));
  }

  /** The contacts, and after them any of `others` that may be asked. */
  including(others: readonly string[]): string[] {
    return [...new Set([...this.ids, ...others])].filter((id) => !this.#ignored.has(id));
  }

  /** Adds those that are new, at the back. The first are forgotten if there are too many. */
  add(ids: readonly string[]): void {
    this.ids = this.including(ids).slice(-MAX_CONTACTS);
  }

  ignore(id: string): void {
    this.#ignored.add(id);
    this.add([]);
  }
}
