import type { FieldDifference } from '../core/base/state/difference.ts';
import { childPath } from '../core/base/state/plain.ts';

type Fields = Record<string | number, unknown>;

interface Watched {
  readonly path: string;
  readonly object: object;
  /** Absent for an array. */
  readonly keys?: readonly string[];
  readonly values: ArrayLike<unknown>;
}

/** A rig can have millions of values, so each check compares this many and goes on from where the last one stopped. */
const VALUES_PER_CHECK = 5000;

function isList(object: object): object is { length: number; slice(): ArrayLike<unknown> } {
  return Array.isArray(object) || (ArrayBuffer.isView(object) && !(object instanceof DataView));
}

function firstChange({ path, object, keys, values }: Watched): FieldDifference | undefined {
  const now = keys ? Object.keys(object) : undefined;
  const length = Math.max(values.length, (now ?? (object as unknown[])).length);
  for (let i = 0; i < length; i++) {
    const key = keys?.[i] ?? now?.[i] ?? i;
    const value = (object as Fields)[key];
    if (!Object.is(value, values[i])) return { path: childPath(path, key), local: values[i], remote: value };
  }
  return undefined;
}

/** Notices a change to definitions, by comparing with a copy. Freezing them would not cover typed arrays. */
export class DefinitionWatch {
  private readonly watched: Watched[] = [];
  private next = 0;

  constructor(roots: Readonly<Record<string, unknown>>) {
    const seen = new Set<object>();
    const visit = (path: string, object: unknown): void => {
      if (typeof object !== 'object' || object === null || seen.has(object)) return;
      seen.add(object);
      if (object instanceof Map) {
        for (const [key, value] of object) visit(`${path}.get(${JSON.stringify(String(key))})`, value);
        return;
      }
      const keys = isList(object) ? undefined : Object.keys(object);
      const values = isList(object) ? object.slice() : Object.values(object);
      this.watched.push({ path, object, keys, values });
      if (!Array.isArray(values)) return;
      values.forEach((value, i) => {
        if (typeof value === 'object') visit(childPath(path, keys?.[i] ?? i), value);
      });
    };
    for (const [name, root] of Object.entries(roots)) visit(name, root);
  }

  /** A change among the next `budget` values, if there is one. */
  findChange(budget: number = VALUES_PER_CHECK): FieldDifference | undefined {
    for (let left = budget, visited = 0; left > 0 && visited < this.watched.length; visited++) {
      const entry = this.watched[this.next];
      const change = firstChange(entry);
      if (change) return change;
      this.next = (this.next + 1) % this.watched.length;
      left -= entry.values.length + 1;
    }
    return undefined;
  }
}
