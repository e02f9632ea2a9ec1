import {
  type Actor,
  botSocket,
  defineGame,
  defineWorld,
  fx,
  type InputFor,
  type PlaneDefinition,
  playerSocket,
  type StepContext,
  type Vitals,
  vec3,
  type World,
  type WorldScene,
  type WorldState,
} from 'tickback';
import { defineWrestler, GRAB } from './wrestler.ts';

// Throws, combos, queries and dealt hits, in one world that is free and one that is locked to a plane. It needs no files
// and no Node APIs, so it runs in any engine.

const buttons = ['jab', 'launch', 'slam', 'grab', 'block', 'jump', 'fire'] as const;
type Pad = InputFor<(typeof buttons)[number], 'x' | 'z'>;

const wrestler = defineWrestler({
  jab: {
    damage: 4,
    hitStop: 2,
    stun: 18,
    scaling: 0.9,
    counter: { damage: 6, stun: 26 },
    juggle: { knockback: [0, 0.06, 0.01], airStun: 60, limit: 2 },
  },
  launch: { damage: 6, stun: 10, knockback: [0, 0.09, 0.12], airStun: 80, wallBounce: 0.6, scaling: 0.8 },
  slam: { damage: 8, stun: 20, knockback: [0, -0.15, 0.02], airStun: 80, groundBounce: 0.7, minScaling: 0.85 },
  grab: { wallBounce: 0.5, grab: { ...GRAB, offset: [0.1, -0.1, 0], escape: { action: 'grab', frames: 3 } } },
});

function shoot(attacker: Actor<Vitals>, scene: WorldScene<Vitals, Pad>): void {
  const from = scene.bonePosition(attacker, 'head');
  const { x, z } = scene.inputs[attacker.player];
  const way = vec3.of(fx.mul(fx.sin(attacker.yaw), fx.from(20)), x, fx.mul(fx.cos(attacker.yaw), fx.from(20)));
  const radius = z > 0 ? fx.mul(z, fx.HALF) : fx.ZERO;
  for (const { actor, hurtbox, point, normal, distance } of scene.raycastAll(from, vec3.add(from, way), {
    radius,
    enemiesOf: attacker,
  })) {
    // What a query finds must reach the state, or the checksums would not cover it.
    attacker.memory = [point.x, point.y, point.z, normal.x, normal.y, normal.z, distance];
    if (actor) scene.dealHit('shot', actor, { attacker, point, hurtbox });
  }
  if (z < 0) scene.launch('bullet', { owner: attacker });
}

function brawlWorld(plane?: PlaneDefinition) {
  return defineWorld<{ wrestler: typeof wrestler }, Pad>({
    plane,
    stage: {
      solids: [
        { type: 'floor' },
        { type: 'slope', position: [-2, 0, 0], size: [2, 0.4, 2], yaw: -1.3 },
        { type: 'wall', from: [-3, -3], to: [3, -3] },
        { type: 'wall', from: [-3, 3], to: [3, 3] },
        { type: 'wall', from: [-3, -3], to: [-3, 3] },
        { type: 'wall', from: [3, -3], to: [1.5, 3] },
      ],
    },
    actors: { wrestler },
    projectiles: { bullet: { radius: 0.01, offset: [0, 1.55, 0], velocity: [0, 0, 400], damage: 1 } },
    hits: {
      shot: { damage: 2, hitStop: 1, stun: 4, knockback: [0, 0, 0.03] },
      blast: { damage: 5, stun: 10, knockback: [0, 0.07, 0.1], guard: 'none', airStun: 40, wallBounce: 0.8 },
    },
    sockets: {
      player: playerSocket<Pad>({
        move: (pad) => vec3.of(pad.x, pad.jump && pad.fire ? fx.ONE : fx.ZERO, pad.z),
        faceEnemy: true,
        press: { jab: 'jab', launch: 'launch', slam: 'slam', grab: 'grab' },
        hold: { block: 'block' },
        // Random input holds a button too seldom for a hit to meet a block.
        input: ({ player }, { inputs, frame }) => ({
          ...inputs[player],
          block: inputs[player].block || frame % 300 < 90,
        }),
      }),
      bot: botSocket({ actions: ['grab', 'grab', 'grab', 'jab', 'launch', 'slam'], pause: [8, 24] }),
    },
    aim(actor, scene) {
      if (actor.socket === 'player' && scene.frame % 50 === 0 && scene.inputs[actor.player].fire) shoot(actor, scene);
    },
    onHit: ({ attack, blocked, counter, combo }, scene) => scene.emit('hit', { attack, blocked, counter, combo }),
    onGrab: ({ type }, scene) => scene.emit(type),
  });
}

export const brawlWorlds = [brawlWorld(), brawlWorld({ z: 0.25 })];

function stepRing(world: World<Vitals, Pad>, ring: WorldState<Vitals>, inputs: readonly Pad[], context: StepContext) {
  world.step(ring, inputs, context);
  for (const actor of ring.actors)
    if (actor.character.health === 0) world.respawn(actor, { position: vec3.from(0, 1, 0) });
  if (context.frame % 250 !== 249) return;
  const from = vec3.of(context.random.range(fx.from(-2), fx.ONE), fx.HALF, fx.ZERO);
  for (const { actor, point } of world.overlap(ring, from, fx.ONE))
    if (actor) world.dealHit(ring, 'blast', actor, { from, point });
}

export const brawlScene = defineGame({
  id: 'brawl-scene@1',
  input: { buttons, axes: ['x', 'z'] },
  definitions: brawlWorlds,
  init: ({ players }) => ({
    rings: brawlWorlds.map((world) => {
      const ring = world.create();
      for (let player = 0; player < players + 2; player++) {
        const position = vec3.from(player - 2, 0.5, 0);
        world.spawn(
          ring,
          'wrestler',
          player < players ? { position, socket: 'player', player } : { position, socket: 'bot' },
        );
      }
      return ring;
    }),
  }),
  step({ rings }, inputs, context) {
    for (const [index, world] of brawlWorlds.entries()) stepRing(world, rings[index], inputs, context);
  },
});
