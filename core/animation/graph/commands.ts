import { show } from '../../base/support/errors.ts';
import { OneShot } from './nodes/one-shot.ts';
import { StateMachine } from './nodes/state-machine.ts';
import { openAt, Switcher } from './nodes/switcher.ts';
import { locate, type Node } from './runtime/node.ts';
import type { Run } from './runtime/traversal.ts';

/** The switchers above a node, the outermost first. */
function switchersAbove(node: Node): Switcher[] {
  const found: Switcher[] = [];
  for (let above = node.parent; above; above = above.parent) if (above instanceof Switcher) found.unshift(above);
  return found;
}

/** Switches the outermost machine that is somewhere else, or else restarts the innermost's state. */
export function jumpTo(run: Run, rootAt: number, target: Node, fade: number | undefined): boolean {
  const switchers = switchersAbove(target);
  for (const switcher of switchers) {
    const at = locate(switcher, run.state, rootAt);
    if (at < 0) return false;
    const child = switcher.toward(target);
    if (child === switcher.current(run.state, at) && switcher !== switchers.at(-1)) {
      switcher.cancelTravel(run.state, at);
      continue;
    }
    switcher.jump(run, at, child, fade);
    openAt(run, switcher, at, target);
    break;
  }
  return locate(target, run.state, rootAt) >= 0;
}

export function travelTo(run: Run, rootAt: number, target: Node): boolean {
  for (const switcher of switchersAbove(target)) {
    const at = locate(switcher, run.state, rootAt);
    if (at < 0) return false;
    const isThere = switcher.toward(target) === switcher.current(run.state, at);
    switcher.travel(run, at, target);
    if (!isThere) break;
  }
  return true;
}

export function startNode(run: Run, at: number, node: Node): void {
  if (node instanceof OneShot) node.fire(run, at);
  else node.restart(run, at);
}

export function stopNode(run: Run, at: number, node: Node, now: boolean): void {
  if (node instanceof OneShot) node.stop(run, at, now);
  else if (node instanceof StateMachine) node.jump(run, at, -1);
  else throw new Error(`graph node ${show(node.path)} is a ${node.type}; only a one-shot or a state machine can stop`);
}
