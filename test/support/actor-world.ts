import {
  type Actor,
  type ActorDefinition,
  type ActorKind,
  airMovement,
  createSimulation,
  defineActor,
  defineGame,
  defineWorld,
  exampleCharacter,
  fx,
  groundMovement,
  type SpawnOptions,
  type StageSolid,
  type StepContext,
  swimMovement,
  type Vitals,
  vec3,
  type WorldDefinition,
  type WorldState,
} from 'tickback';
import { airGraph, groundGraph, swimGraph } from './actor-rig.ts';

export const metres = (value: number) => value / 65536;

/** A boxer of the stick figure, whose jab is out 0.8 m ahead and 1.4 m up from its frame 4 to its frame 8. */
export function defineBoxer(changes: Partial<ActorDefinition<Vitals>> = {}) {
  return defineActor({
    movement: [
      groundMovement({ graph: groundGraph }),
      airMovement({ graph: airGraph }),
      swimMovement({ graph: swimGraph }),
    ],
    capsule: { radius: 0.3 },
    character: exampleCharacter(),
    hurtboxes: { body: { bone: 'hips', endBone: 'head', radius: 0.25 } },
    hitboxes: { hand: { bone: 'fist', radius: 0.1 } },
    attacks: {
      jab: { hitboxes: ['hand'], damage: 5 },
      uppercut: {
        hitboxes: ['hand'],
        damage: 9,
        hitStop: 4,
        stun: 10,
        knockback: [0, 0, 0.08],
        blocked: { damage: 1 },
      },
    },
    ...changes,
  });
}

const boxer = defineBoxer();

type Script = (arena: WorldState<Vitals>, context: StepContext) => void;
type Rules = Partial<WorldDefinition<Record<string, ActorKind<Vitals>>, unknown>> & { solids?: StageSolid[] };

export const at = (x: number, y: number, z: number, more: SpawnOptions<Vitals> = {}) => ({
  position: vec3.from(x, y, z),
  ...more,
});

/** Two actors on the z axis, face to face. */
export const duel = (distance: number) => [at(0, 0, 0), at(0, 0, distance, { yaw: fx.PI })];

/** A match in a world of boxers, stepped by hand. */
export function startWorld(
  spawns: (SpawnOptions<Vitals> & { kind?: string })[],
  { solids = [], ...rules }: Rules = {},
) {
  const world = defineWorld({ actors: { boxer }, stage: { solids: [{ type: 'floor' }, ...solids] }, ...rules });
  let script: { before?: Script; after?: Script } = {};
  const game = defineGame({
    id: 'boxers@1',
    input: {},
    init() {
      const arena = world.create();
      for (const spawn of spawns) world.spawn(arena, spawn.kind ?? 'boxer', spawn);
      return { arena };
    },
    step({ arena }, inputs, context) {
      script.before?.(arena, context);
      world.step(arena, inputs, context);
      script.after?.(arena, context);
    },
  });
  const sim = createSimulation({ game, players: 1, seed: 'boxers' });
  const actor = (index = 0): Actor<Vitals> => sim.state.arena.actors[index];
  /** One step, with game code before and after the world's. */
  function step(before?: Script, after?: Script) {
    script = { before, after };
    return sim.step();
  }
  return {
    world,
    sim,
    actor,
    step,
    run(frames: number) {
      for (let frame = 0; frame < frames; frame++) step();
    },
    /** One step in which these actors ask for these actions. */
    act: (...names: (string | null)[]) =>
      step((arena, { frame }) => {
        for (const [index, name] of names.entries())
          if (name) arena.actors[index].actions.push({ name, expires: frame + 3 });
      }),
    /** One step from which on an actor wants to move this way. */
    want: (x: number, y: number, z: number, index = 0) =>
      step((arena) => {
        arena.actors[index].desiredMove = vec3.from(x, y, z);
      }),
    position: (index = 0) => vec3.toNumbers(actor(index).position),
    health: (index: number) => metres(actor(index).character.health),
  };
}
