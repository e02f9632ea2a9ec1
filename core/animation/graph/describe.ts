import { type Fx, ONE } from '../../base/math/scalar.ts';
import { LAST_DELTA } from './builder.ts';
import type { GraphNodeReport } from './graph-types.ts';
import type { Node } from './runtime/node.ts';
import { times } from './runtime/timing.ts';
import type { Run } from './runtime/traversal.ts';

/** Reports the nodes that a pose visits. `found` hears of each, with where its memory is. */
export function describe(
  run: Run,
  root: Node,
  rootAt: number,
  found?: (node: Node, at: number, report: GraphNodeReport) => void,
): GraphNodeReport {
  const top: GraphNodeReport[] = [];
  let siblings = top;
  run.tracer = (node, at, delta, weight, motion) => {
    const { name, path, type } = node;
    const children: GraphNodeReport[] = [];
    const share = run.filters.depth > 0 ? Math.max(...run.rig.tracks.map((_, i) => run.filters.weightOf(i))) : ONE;
    const moved = node.moved(run.state, at, delta) as Fx;
    const caption = node.caption(run, at);
    node.time(run, at);
    const time = run.timing.report();
    const report = { name, path, type, caption, weight: times(weight, share) as Fx, ...time, delta: moved, children };
    found?.(node, at, report);
    const outer = siblings;
    outer.push(report);
    siblings = children;
    node.process(run, at, delta, weight, motion);
    siblings = outer;
  };
  run.layers = run.ownLayers;
  run.layers.clear();
  run.visit(root, rootAt, run.state[LAST_DELTA], ONE, ONE);
  return top[0];
}
