import { show } from '../../base/support/errors.ts';
import { OneShot } from './nodes/one-shot.ts';
import { StateMachine } from './nodes/state-machine.ts';
import { openAt, Switcher } from './nodes/switcher.ts';
import { locateNode, type Node } from './runtime/node.ts';
import type { Traversal } from './runtime/traversal.ts';

/** The switchers above a node, the outermost first. */
function switchersAbove(node: Node): Switcher[] {
  const found: Switcher[] = [];
  for (let above = node.parent; above; above = above.parent) if (above instanceof Switcher) found.unshift(above);
  return found;
}

/** Switches the outermost machine that is somewhere else, or else restarts the innermost's state. */
export function jumpTo(traversal: Traversal, rootAt: number, target: Node, fade: number | undefined): boolean {
  const switchers = switchersAbove(target);
  for (const switcher of switchers) {
    const at = locateNode(switcher, traversal.state, rootAt);
    if (at < 0) return false;
    const child = switcher.toward(target);
    if (child === switcher.current(traversal.state, at) && switcher !== switchers.at(-1)) {
      switcher.cancelTravel(traversal.state, at);
      continue;
    }
    switcher.jump(traversal, at, child, fade);
    openAt(traversal, switcher, at, target);
    break;
  }
  return locateNode(target, traversal.state, rootAt) >= 0;
}

export function travelTo(traversal: Traversal, rootAt: number, target: Node): boolean {
  for (const switcher of switchersAbove(target)) {
    const at = locateNode(switcher, traversal.state, rootAt);
    if (at < 0) return false;
    const isThere = switcher.toward(target) === switcher.current(traversal.state, at);
    switcher.travel(traversal, at, target);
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
