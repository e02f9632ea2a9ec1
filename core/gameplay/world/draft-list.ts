import { isDraft, original } from 'immer';
import { clone, undraft } from '../../base/state/plain.ts';

// The world steps plain copies, since drafts are slow. But game code may hold a draft of an actor, or an actor that it
// has just spawned, across the step. Those are brought up to date in place, so that no reference goes stale.

type Fields = Record<string | number, unknown>;

/** What a draft holds under a key. Unlike reading it, this makes no draft of it. */
function peek<T extends object, Key extends keyof T>(holder: T, key: Key): T[Key] {
  return Object.getOwnPropertyDescriptor(holder, key)?.value;
}

/** Whether `value` is the draft of what `holder` had under `key` before this step, and not one put there since. */
function isOwnDraft(holder: Fields, key: string | number, value: unknown): value is Fields {
  return isDraft(value) && isDraft(holder) && original(value as Fields) === original(holder)[key];
}

/** Makes `target` equal to `source`, through any drafts that game code has made within it. */
function update(target: Fields, source: Fields): void {
  for (const key of Object.keys(source)) {
    const held = peek(target, key);
    const value = source[key];
    const isSameSort = typeof value === 'object' && value !== null && Array.isArray(value) === Array.isArray(held);
    if (isSameSort && isOwnDraft(target, key, held)) update(held, value as Fields);
    else if (held !== value) target[key] = value;
  }
  if (Array.isArray(source)) target.length = source.length;
  else for (const key of Reflect.ownKeys(target) as string[]) if (!Object.hasOwn(source, key)) delete target[key];
}

/** A list in the state, such as the actors: it is read as plain values before a step, and written back after it. */
export class DraftList<T extends { readonly id: number }> {
  /** The items as they are before the step, as plain values. Never change one. */
  readonly before: readonly T[];
  /** The list itself, if game code has drafted or replaced it in this step. */
  private readonly list: T[] | undefined;
  /** The items that game code may hold, by id. */
  private readonly held: Map<number, T> | undefined;

  /** `old` is the list as the last step left it, if `state` is a draft. */
  constructor(state: object, key: string, old: readonly T[] | undefined) {
    const list = peek(state as Fields, key) as T[];
    if (list === old) {
      this.before = list;
      return;
    }
    const past = isDraft(list) ? (original(list as unknown[]) as T[]) : [];
    const held = new Map<number, T>();
    this.list = list;
    this.held = held;
    this.before = Array.from({ length: list.length }, (_, index) => {
      const item = peek(list, index);
      if (item === past[index] || (!isDraft(item) && past.includes(item))) return item;
      held.set(item.id, item);
      return isDraft(item) ? undraft(item) : clone(item);
    });
  }

  /**
   * Writes back the stepped items, which must share nothing with `before`. Returns true if the caller must assign
   * `items` to the state, and false if the list is already up to date.
   */
  writeBack(items: T[]): boolean {
    const { list, held } = this;
    if (!list || !held) return items.length > 0 || this.before.length > 0;
    items.forEach((item, index) => {
      const holder = held.get(item.id);
      if (holder) update(holder as Fields, item as Fields);
      if (!holder || peek(list, index) !== holder) list[index] = holder ?? item;
    });
    list.length = items.length;
    return false;
  }
}
