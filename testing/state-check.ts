import { childPath, isPlainObject } from '../core/base/state/plain.ts';
import { show } from '../core/base/support/errors.ts';

/**
 * A value's path, as a linked list. It becomes a string only for a fault, since every field of every state is visited.
 */
interface PathNode {
  readonly parent?: PathNode;
  readonly key: string | number;
}

function pathOf({ parent, key }: PathNode): string {
  return parent ? childPath(pathOf(parent), key) : String(key);
}

function leafFault(value: unknown): string | undefined {
  if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isSafeInteger(value))
    return undefined;
  if (value === undefined) return 'is undefined; use null, or delete the field';
  if (typeof value !== 'number')
    return `is ${typeof value === 'function' ? 'a function' : `a ${typeof value}`}; use plain data`;
  if (Number.isNaN(value)) return 'is NaN; look for a missing field or a bad argument';
  if (!Number.isFinite(value) || Number.isInteger(value)) return `is ${value}, which is past the safe integers`;
  return `is the float ${value}; use fixed point (fx.from, fx.mul, fx.div)`;
}

/** What is wrong with the first field that state may not hold, if there is one. */
export function findFault(root: string, data: unknown): string | undefined {
  const seen = new Map<object, PathNode>();
  const visit = (value: unknown, parent: PathNode | undefined, key: string | number): string | undefined => {
    if (typeof value !== 'object' || value === null) {
      const fault = leafFault(value);
      return fault && `${pathOf({ parent, key })} ${fault}`;
    }
    const node = { parent, key };
    const isList = Array.isArray(value);
    if (!isList && !isPlainObject(value)) return `${pathOf(node)} is ${show(value)}; use arrays and plain objects`;
    const firstSeen = seen.get(value);
    if (firstSeen)
      return `${pathOf(node)} and ${pathOf(firstSeen)} are a shared reference to one object; copy it, or refer to it by an id`;
    seen.set(value, node);
    for (const child of isList ? value.keys() : Object.keys(value)) {
      const fault = visit((value as Record<string | number, unknown>)[child], node, child);
      if (fault) return fault;
    }
    return undefined;
  };
  return visit(data, undefined, root);
}

/** Freezes data that `findFault` has passed. */
export function deepFreeze(value: unknown): void {
  if (typeof value !== 'object' || value === null) return;
  for (const child of Object.values(value)) deepFreeze(child);
  Object.freeze(value);
}
