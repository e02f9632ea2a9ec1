// A crowd on slopes, stairs and walls and in water, with the three movement packages and one of the game's own.
import {
  type Actor,
  airMovement,
  angleToward,
  createPose,
  defineActor,
  defineGame,
  defineIkStack,
  defineWorld,
  fx,
  groundMovement,
  type InputFor,
  type MovementPackage,
  plantedFeet,
  playerSocket,
  swimMovement,
  vec3,
  type WorldScene,
} from 'tickback';
import { airGraph, groundGraph, marchGraph, skeleton, swimGraph } from './rig.ts';
import { SIGHTS, stage } from './stage.ts';

const buttons = ['jump', 'crouch', 'dash', 'vault'] as const;
type Pad = InputFor<(typeof buttons)[number], 'x' | 'z' | 'turn'>;

const dash: MovementPackage = {
  name: 'dash',
  graph: groundGraph,
  takesControl: (actor, scene) => actor.movement === 'ground' && scene.actions(actor).check('dash', true),
  releasesControl: (actor) => actor.movementFrames >= 5,
  move(actor, step) {
    actor.crouching = !step.hasHeadroom();
    actor.velocity = vec3.scale(vec3.of(fx.sin(actor.yaw), fx.ZERO, fx.cos(actor.yaw)), fx.from(0.8));
  },
};

const feet = defineIkStack(skeleton, {
  feet: plantedFeet({
    legs: ['l', 'r'].map((side) => ({ root: `thigh.${side}`, middle: `shin.${side}`, tip: `foot.${side}` })),
  }),
});

const usual = [
  groundMovement({ graph: groundGraph }),
  airMovement({ graph: airGraph }),
  swimMovement({ graph: swimGraph }),
  dash,
];

/** It comes and goes faster than its graph fades, so that fades pile up. */
const skip: MovementPackage = {
  ...groundMovement({ graph: marchGraph, name: 'skip', fade: 30 }),
  takesControl: (_, { frame }) => frame % 200 < 40 && frame % 6 < 3,
};

const actors = {
  walker: defineActor({ movement: usual, capsule: { crouchHeight: 1.1 }, ik: feet }),
  giant: defineActor({
    movement: [
      groundMovement({
        graph: groundGraph,
        speed: 0.05,
        acceleration: 0.003,
        friction: 0.002,
        turnSpeed: 0.05,
        facesTravel: true,
        crouchSpeed: 0.01,
        jumpSpeed: 0.2,
        gravity: 0.01,
        fallSpeed: 0.15,
      }),
      airMovement({ graph: groundGraph, speed: 0.03, gravity: 0.01, fallSpeed: 0.15, facesTravel: true }),
      swimMovement({ graph: swimGraph, fade: 12, depth: 1.5, buoyancy: 0.001, speed: 0.04 }),
    ],
    capsule: { radius: 0.6, height: 2.1, crouchHeight: 1.25, stepHeight: 0.6, snap: 0.1, maxSlope: 1.1 },
    mass: 5,
  }),
  skipper: defineActor({ movement: [groundMovement({ graph: swimGraph, fade: 20 }), skip] }),
  ghost: defineActor({
    movement: usual,
    mass: 0,
    capsule: { radius: 0.2, height: 0.4, stepHeight: 0.05, maxSlope: 0.3 },
  }),
  marcher: defineActor({
    movement: [groundMovement({ graph: marchGraph, speed: 0 })],
    mass: 0.5,
  }),
};

/** Walks from sight to sight. For a while in every ten seconds, all make for the same one. */
function tourist(actor: Actor, scene: WorldScene): void {
  const { frame, random } = scene;
  const { memory } = actor;
  if (memory.length === 0 || random.int(0, 149) === 0) memory[0] = random.int(0, SIGHTS.length - 1);
  if (memory.length === 1 || random.int(0, 24) === 0) memory[1] = random.pick([0, 0, 0, 1, -1]);
  const [x, z] = SIGHTS[frame % 600 > 380 ? Math.floor(frame / 600) + 1 : memory[0]];
  const goal = vec3.of(fx.from(x), actor.position.y, fx.from(z));
  actor.desiredMove = { ...vec3.clampLength(vec3.sub(goal, actor.position), fx.ONE), y: fx.from(memory[1]) };
  actor.desiredTurn = angleToward(actor, goal);
  if (random.int(0, 119) === 0) scene.actions(actor).enqueue(random.pick(['dash', 'vault']));
}

const world = defineWorld({
  stage,
  actors,
  sockets: {
    player: playerSocket<Pad>({
      move: (pad) => vec3.of(pad.x, pad.jump ? fx.ONE : pad.crouch ? fx.neg(fx.ONE) : fx.ZERO, pad.z),
      turn: (pad) => pad.turn,
      press: { dash: 'dash', vault: 'vault' },
    }),
    tourist,
  },
});

const CROWD = ['giant', 'giant', 'ghost', 'marcher', 'skipper', ...Array<string>(9).fill('walker')];

const game = defineGame({
  id: 'frozen-collision@1',
  input: { buttons, axes: ['x', 'z', 'turn'] },
  rigs: [world],
  init({ players }) {
    const yard = world.create();
    // The players start on one spot, facing the same way.
    for (let player = 0; player < players; player++) world.spawn(yard, 'walker', { socket: 'player', player });
    CROWD.forEach((kind, i) => {
      const [x, z] = SIGHTS[i % (SIGHTS.length - 1)];
      world.spawn(yard, kind, { position: vec3.from(x * 0.9, i % 3, z * 0.9), yaw: fx.from(i - 3), socket: 'tourist' });
    });
    return { yard };
  },
  step({ yard }, inputs, ctx) {
    world.step(yard, inputs, ctx);
    const { frame, random } = ctx;
    const across = () => random.range(fx.from(-7.5), fx.from(7.5));
    const point = vec3.of(across(), random.range(fx.from(-1), fx.from(3)), across());
    const hit = { height: fx.ZERO, normal: vec3.zero() };
    const ground = stage.groundAt(point.x, point.z, point.y, fx.from(-2), hit) && [hit.height, hit.normal];
    const move = vec3.scale(vec3.of(across(), across(), across()), fx.HALF);
    ctx.emit('probe', [ground, stage.waterDepth(point), stage.sweep(point, fx.from(frame % 2 ? 0.25 : 0), move)]);
    // Some land inside a solid, and some fall into the valley.
    if (frame % 40 === 39)
      world.teleport(
        random.pick(yard.actors),
        frame % 200 === 39 ? vec3.from(0, 2.5, -6) : { ...point, y: fx.abs(point.y) },
        across(),
      );
  },
});

function observe({ yard }: ReturnType<typeof game.init>) {
  const poses = yard.actors.map((actor) => {
    const [local, model] = [createPose(skeleton), createPose(skeleton)];
    world.kindOf(actor).pose(actor, local, model);
    return model;
  });
  return { poses, values: [world.kindOf(yard.actors[0]).placement(yard.actors[0])] };
}

export default () => ({
  game,
  observe,
  recording: {
    players: 2,
    segments: [[0, 1800]] as const,
    disconnected: (frame: number) => (frame > 900 && frame < 1000 ? [1] : []),
  },
});
