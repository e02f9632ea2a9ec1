import { childPath } from './plain.ts';
import type { Snapshot } from './snapshot.ts';

/** One field on which two runs disagree. A side that lacks the field has `undefined`. */
export interface FieldDifference {
  /** Such as `state.actors[0].health`, or `random[0]` for the generator. */
  readonly path: string;
  readonly local: unknown;
  readonly remote: unknown;
}

/** This many differences are enough to show the pattern of a desync. */
const MAX_DIFFERENCES = 32;

function ownValue(object: object, key: string): unknown {
  return Object.hasOwn(object, key) ? (object as Record<string, unknown>)[key] : undefined;
}

/** The first fields on which two values differ, with paths that begin at `root`. */
export function diffValues(root: string, first: unknown, second: unknown): FieldDifference[] {
  const found: FieldDifference[] = [];
  const visit = (path: string, local: unknown, remote: unknown): void => {
    if (local === remote || Object.is(local, remote) || found.length >= MAX_DIFFERENCES) return;
    const objects = typeof local === 'object' && typeof remote === 'object' && local && remote;
    if (!objects || Array.isArray(local) !== Array.isArray(remote)) {
      found.push({ path, local, remote });
      return;
    }
    for (const key of new Set([...Object.keys(local), ...Object.keys(remote)])) {
      visit(childPath(path, Array.isArray(local) ? Number(key) : key), ownValue(local, key), ownValue(remote, key));
    }
  };
  visit(root, first, second);
  return found;
}

export function diffSnapshots(local: Snapshot<unknown>, remote: Snapshot<unknown>): FieldDifference[] {
  return [...diffValues('state', local.state, remote.state), ...diffValues('random', local.random, remote.random)];
}
