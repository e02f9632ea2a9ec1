import { requireInteger } from '../../base/support/checks.ts';

/** Actions that wait to be served, oldest first. It is plain data, and lives in the state. */
export type ActionQueue = { name: string /** The first frame on which it is gone. */; expires: number }[];

/** An action queue as of one frame. */
export interface Actions {
  /** Adds an action that lasts for `frames` frames, this one included. Default 3, which is 50 ms at 60 Hz. */
  enqueue(name: string, frames?: number): void;
  /** Whether such an action waits. With `consume`, the oldest is removed, so that it serves exactly once. */
  check(name: string, consume?: boolean): boolean;
}

const DEFAULT_LIFETIME = 3;

export function enqueueAction(
  queue: ActionQueue,
  frame: number,
  name: string,
  frames: number = DEFAULT_LIFETIME,
): void {
  requireInteger('the frames that an action lasts', frames, 1, 0x7fffffff);
  dropExpiredActions(queue, frame);
  queue.push({ name, expires: frame + frames });
}

export function checkAction(queue: ActionQueue, frame: number, name: string, consume = false): boolean {
  for (let i = 0; i < queue.length; i++) {
    if (queue[i].name !== name || queue[i].expires <= frame) continue;
    if (consume) queue.splice(i, 1);
    return true;
  }
  return false;
}

export function dropExpiredActions(queue: ActionQueue, frame: number): void {
  for (let i = queue.length - 1; i >= 0; i--) if (queue[i].expires <= frame) queue.splice(i, 1);
}

/** Wraps a queue that is in the state, for use on this frame. */
export function actionsOf(queue: ActionQueue, frame: number): Actions {
  return {
    enqueue: (name, frames) => enqueueAction(queue, frame, name, frames),
    check: (name, consume) => checkAction(queue, frame, name, consume),
  };
}
