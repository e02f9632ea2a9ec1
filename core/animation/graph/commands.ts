import { show } from '../../base/support/errors.ts';
import { activateBelow, CrossFader } from './nodes/cross-fader.ts';
import { OneShot } from './nodes/one-shot.ts';
import { StateMachine } from './nodes/state-machine.ts';
import { locateNode, type Node } from './runtime/node.ts';
import type { Traversal } from './runtime/traversal.ts';

/** The state machines and transition nodes above a node, the outermost first. */
function crossFadersAbove(node: Node): CrossFader[] {
  const found: CrossFader[] = [];
  for (let above = node.parent; above; above = above.parent) if (above instanceof CrossFader) found.unshift(above);
  return found;
}

/**
 * Switches the outermost machine whose current state does not hold `target`, or else restarts the innermost one's
 * state.
 */
export function jumpTo(traversal: Traversal, rootAt: number, target: Node, fade: number | undefined): boolean {
  const faders = crossFadersAbove(target);
  for (const fader of faders) {
    const at = locateNode(fader, traversal.state, rootAt);
    if (at < 0) return false;
    const child = fader.childToward(target);
    if (child === fader.current(traversal.state, at) && fader !== faders.at(-1)) {
      fader.cancelTravel(traversal.state, at);
      continue;
    }
    fader.jump(traversal, at, child, fade);
    activateBelow(traversal, fader, at, target);
    break;
  }
  return locateNode(target, traversal.state, rootAt) >= 0;
}

export function travelTo(traversal: Traversal, rootAt: number, target: Node): boolean {
  for (const fader of crossFadersAbove(target)) {
    const at = locateNode(fader, traversal.state, rootAt);
    if (at < 0) return false;
    const isThere = fader.childToward(target) === fader.current(traversal.state, at);
    fader.travel(traversal, at, target);
    if (!isThere) break;
  }
  return true;
}

export function startNode(traversal: Traversal, at: number, node: Node): void {
  if (node instanceof OneShot) node.fire(traversal, at);
  else node.restart(traversal, at);
}

export function stopNode(traversal: Traversal, at: number, node: Node, now: boolean): void {
  if (node instanceof OneShot) node.stop(traversal, at, now);
  else if (node instanceof StateMachine) node.jump(traversal, at, -1);
  else throw new Error(`graph node ${show(node.path)} is a ${node.type}; only a one-shot or a state machine can stop`);
}
