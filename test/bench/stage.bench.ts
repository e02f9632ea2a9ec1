import {
  airMovement,
  compileGraph,
  createSimulation,
  defineActor,
  defineGame,
  defineRig,
  defineSkeleton,
  defineStage,
  defineWorld,
  fx,
  groundMovement,
  type Stage,
  vec3,
} from 'tickback';
import { terrain } from '../support/terrain.ts';
import { type Figures, race } from './measure.ts';

const ACTORS = 100;
/** Metres. With 100,000 triangles, each is 0.9 m across. */
const SIDE = 200;

/** The cheapest actor there is, with one bone and one clip, so that collision is as large a part of its step as it can be. */
function defineRunner() {
  const skeleton = defineSkeleton([{ name: 'root' }]);
  const graph = compileGraph(defineRig({ skeleton, clips: { idle: { length: 60, loop: true, tracks: [] } } }), {
    root: 'idle',
  });
  return defineActor({ movement: [groundMovement({ graph }), airMovement({ graph })] });
}

/** One step of actors that each run round a circle of their own, 8 m across. */
function runners(stage: Stage) {
  const headings = Array.from({ length: 360 }, (_, degrees) => {
    const angle = fx.fromDegrees(degrees);
    return vec3.of(fx.sin(angle), fx.ZERO, fx.cos(angle));
  });
  const world = defineWorld({
    stage,
    actors: { runner: defineRunner() },
    sockets: {
      circle(actor, { frame }) {
        actor.desiredMove = vec3.copy(headings[(frame + actor.id * 37) % 360]);
      },
    },
  });
  const game = defineGame({
    id: 'runners@1',
    input: {},
    init() {
      const state = world.create();
      for (let i = 0; i < ACTORS; i++)
        world.spawn(state, 'runner', {
          position: vec3.from((i % 10) * 17 - 76, 2, Math.floor(i / 10) * 17 - 76),
          socket: 'circle',
        });
      return state;
    },
    step: (state, inputs, context) => world.step(state, inputs, context),
  });
  const sim = createSimulation({ game, players: 1, seed: 'runners' });
  return () => void sim.step();
}

export default function (): Figures {
  const hills = (triangles: number, side: number) => defineStage({ meshes: [terrain(triangles, side)] });
  const times = race(
    {
      floor: runners(defineStage({ solids: [{ type: 'floor' }] })),
      mesh: runners(hills(100_000, SIDE)),
      wider: runners(hills(1_000_000, SIDE * Math.sqrt(10))),
      denser: runners(hills(1_000_000, SIDE)),
    },
    4000,
  );
  return {
    'stage.floorStep': { value: times.floor / ACTORS, unit: 'µs' },
    'stage.meshVsFloor': { value: times.mesh / times.floor, unit: 'x' },
    'stage.tenTimesWider': { value: times.wider / times.mesh, unit: 'x' },
    'stage.tenTimesDenser': { value: times.denser / times.mesh, unit: 'x' },
  };
}
