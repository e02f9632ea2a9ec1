import { type ActionQueue, actionsOf, defineGame, fx, vec3 } from 'tickback';
import { driveEveryNode, everyNodeGraph } from '../support/every-node.ts';
import { createEverySolverState, everySolver, stepEverySolver } from '../support/every-solver.ts';

/** A scene with every kind of track, graph node and solver. */
export const showcase = defineGame({
  id: 'showcase@1',
  input: { buttons: ['punch'], axes: ['x', 'z'] },
  rigs: [everyNodeGraph, everySolver],
  init: () => ({
    graph: everyNodeGraph.create(),
    queue: [] as ActionQueue,
    travel: vec3.zero(),
    yaw: fx.ZERO,
    /** The keys that the last step crossed, so that checksums cover them. */
    keys: [] as string[],
    figure: createEverySolverState(),
  }),
  step(state, [dancer, walker], { frame, random }) {
    const context = { actions: actionsOf(state.queue, frame), random };
    driveEveryNode(state.graph, dancer, context);
    const { travel, turn, events } = everyNodeGraph.advance(state.graph, fx.ONE, context);
    state.travel = vec3.add(state.travel, travel);
    state.yaw = fx.wrapAngle(fx.add(state.yaw, turn));
    state.keys = events.map(({ type, weight }) => `${type} ${weight}`);
    stepEverySolver(state.figure, walker, random);
  },
});
