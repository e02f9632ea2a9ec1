// Every kind of graph node, with root motion, keys and commands.
import { type ActionQueue, actionsOf, createPose, defineGame, fx, type Graph, quat, vec3 } from 'tickback';
import { body, driveBody } from './body.ts';
import { driveNested, driveOptions, nested, options, shuttle } from './options.ts';
import { rig } from './rig.ts';

const graphs = [body, options, shuttle, nested] as readonly Graph[];
const CHANNELS = ['lamp:glow', 'lamp:tint', 'face:lids', 'hand:active'];

const game = defineGame({
  id: 'frozen-graph@1',
  input: { buttons: ['punch', 'freeze', 'hurry'], axes: ['x', 'z'] },
  rigs: graphs,
  init: () => ({
    figures: graphs.map((graph) => ({
      graph: graph.create(),
      queue: [] as ActionQueue,
      position: vec3.zero(),
      yaw: fx.ZERO,
    })),
  }),
  step({ figures }, [input], { frame, random, emit }) {
    const contexts = figures.map(({ queue }) => ({ actions: actionsOf(queue, frame), random }));
    driveBody(figures[0].graph, input, contexts[0]);
    driveOptions(figures[1].graph, contexts[1]);
    shuttle.set(figures[2].graph, 'pace', fx.mul(input.x, fx.from(3)));
    driveNested(figures[3].graph, random);
    const delta = input.freeze && input.hurry ? fx.ZERO : input.hurry ? fx.from(2.25) : fx.ONE;
    figures.forEach((figure, i) => {
      if (frame % 10 === 0) emit('preview', graphs[i].preview(figure.graph, fx.from(3), contexts[i]).travel);
      const { travel, turn, events } = graphs[i].advance(figure.graph, delta, contexts[i]);
      figure.position = vec3.add(figure.position, quat.rotate(quat.fromYaw(figure.yaw), travel));
      figure.yaw = fx.wrapAngle(fx.add(figure.yaw, turn));
      for (const { type, path, time, source, weight, leaving } of events)
        emit('key', [i, type, path, time, source, weight, leaving]);
    });
  },
});

function observe({ figures }: ReturnType<typeof game.init>) {
  const poses = graphs.map((graph, i) => {
    const local = createPose(rig.skeleton);
    graph.pose(figures[i].graph, local);
    return local;
  });
  const values: unknown[] = graphs.map((graph, i) => {
    const state = figures[i].graph;
    const time = graph.time(state);
    const channels = CHANNELS.map((path) => [graph.value(state, path), graph.value(state, path, true)]);
    return [channels, graph.position(state), time?.length, time?.remaining, time?.loops, time?.delta];
  });
  values.push(
    body.current(figures[0].graph),
    options.current(figures[1].graph),
    options.isIn(figures[1].graph, 'extra/shot'),
  );
  return { poses, values };
}

export default () => ({ game, observe, recording: { players: 1, segments: [[0, 2400]] as const } });
