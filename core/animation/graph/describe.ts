import { type Fx, ONE } from '../../base/math/scalar.ts';
import { LAST_DELTA } from './builder.ts';
import type { GraphNodeReport } from './graph-types.ts';
import type { Node } from './runtime/node.ts';
import { mulFixed } from './runtime/timing.ts';
import type { Traversal } from './runtime/traversal.ts';

/** Reports the nodes that a pose visits. `found` is called for each, with the index of its memory. */
export function describe(
  traversal: Traversal,
  root: Node,
  rootAt: number,
  found?: (node: Node, at: number, report: GraphNodeReport) => void,
): GraphNodeReport {
  const top: GraphNodeReport[] = [];
  let siblings = top;
  traversal.tracer = (node, at, delta, weight, motion) => {
    const { name, path, type } = node;
    const children: GraphNodeReport[] = [];
    const filterWeight =
      traversal.filters.depth > 0
        ? Math.max(...traversal.rig.tracks.map((_, i) => traversal.filters.weightOf(i)))
        : ONE;
    const moved = node.moved(traversal.state, at, delta) as Fx;
    const caption = node.caption(traversal, at);
    node.time(traversal, at);
    const time = traversal.timing.report();
    const report = {
      name,
      path,
      type,
      caption,
      weight: mulFixed(weight, filterWeight) as Fx,
      ...time,
      delta: moved,
      children,
    };
    found?.(node, at, report);
    const outer = siblings;
    outer.push(report);
    siblings = children;
    node.process(traversal, at, delta, weight, motion);
    siblings = outer;
  };
  traversal.layers = traversal.ownLayers;
  traversal.layers.clear();
  traversal.visit(root, rootAt, traversal.state[LAST_DELTA], ONE, ONE);
  return top[0];
}
