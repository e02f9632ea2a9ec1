import {
  type Actor,
  airMovement,
  angleToward,
  botSocket,
  ccdIk,
  defineActor,
  defineEvent,
  defineGame,
  defineIkStack,
  defineWorld,
  exampleCharacter,
  fabrikIk,
  fx,
  groundMovement,
  type InputFor,
  jiggleBones,
  lookAtIk,
  plantedFeet,
  playerSocket,
  swimMovement,
  twoBoneIk,
  type Vitals,
  vec3,
  type WorldState,
} from 'tickback';
import { airGraph, groundGraph, skeleton, swimGraph } from './actor-rig.ts';

// A game that uses every part of the actor system. It needs no files and no Node APIs, so it runs in any engine.

const buttons = ['jab', 'uppercut', 'dodge', 'block', 'jump', 'crouch', 'dress', 'swap'] as const;
type Pad = InputFor<(typeof buttons)[number], 'x' | 'z'>;

const ik = defineIkStack(skeleton, {
  feet: plantedFeet({
    legs: ['l', 'r'].map((side) => ({ root: `thigh.${side}`, middle: `shin.${side}`, tip: `foot.${side}` })),
  }),
  lean: ccdIk({ joints: [{ bone: 'chest', axis: 'x', limit: [-0.3, 0.3] }], tip: 'head', strength: 0.5 }),
  punch: twoBoneIk({ root: 'shoulder', middle: 'elbow', tip: 'fist', enabled: false, fade: 2 }),
  paddle: fabrikIk({ root: 'shoulder', tip: 'fist', enabled: false }),
  look: lookAtIk({ bone: 'head', limit: 1 }),
  tail: jiggleBones({
    root: 'tail',
    tip: 'tailTip',
    tipOffset: [0, 0, -0.2],
    colliders: [{ bone: 'hips', radius: 0.05 }],
  }),
});

const character = exampleCharacter({
  health: 24,
  poise: 4,
  regeneration: { health: 0.01 },
  items: { potion: { health: 5 } },
});

const fighter = defineActor({
  movement: [
    groundMovement({ graph: groundGraph }),
    airMovement({ graph: airGraph }),
    swimMovement({ graph: swimGraph, fade: 10 }),
  ],
  capsule: { radius: 0.3, crouchHeight: 1.1 },
  ik,
  character,
  hurtboxes: {
    body: { bone: 'hips', endBone: 'head', radius: 0.25 },
    legs: { bone: 'root', offset: [0, 0.4, 0], radius: 0.3 },
  },
  hitboxes: { hand: { bone: 'fist', radius: 0.1 } },
  attacks: {
    jab: { hitboxes: ['hand'], damage: 3, hitStop: 3, stun: 8, knockback: [0, 0, 0.06] },
    uppercut: {
      hitboxes: ['hand'],
      damage: 9,
      hitStop: 6,
      stun: 16,
      knockback: [0, 0.1, 0.05],
      blocked: { damage: 1 },
    },
  },
  wardrobe: {
    sword: { slot: 'hand', bone: 'fist', hitboxes: { hand: { radius: 0.05, endOffset: [0, -0.7, 0] } } },
    cape: { slot: 'back' },
  },
});

export const struck = defineEvent<{ target: number; attack: string; blocked: boolean }>('struck');

export const sceneWorld = defineWorld({
  stage: {
    solids: [
      { type: 'floor', y: -2 },
      { type: 'box', position: [0, -2, -1], size: [8, 2, 6] },
      { type: 'slope', position: [0, -2, 3.5], size: [8, 2, 3], yaw: Math.PI },
      { type: 'slope', position: [-2.5, 0, -2], size: [2, 0.8, 2], yaw: -1.2 },
      { type: 'box', position: [2.5, 0, -2], size: [2, 0.2, 2], yaw: 0.4 },
      { type: 'wall', from: [-4, -4], to: [4, -4] },
      { type: 'wall', from: [-4, 5], to: [4, 5] },
      { type: 'wall', from: [-4, -4], to: [-4, 5] },
      { type: 'wall', from: [4, -4], to: [4, 5] },
    ],
    water: [{ position: [0, -2, 3.5], size: [8, 2, 3] }],
  },
  actors: { fighter },
  projectiles: {
    fireball: {
      radius: 0.2,
      offset: [0, 1.3, 0.5],
      velocity: [0, 0, 0.12],
      damage: 5,
      hitStop: 2,
      stun: 10,
      clashes: true,
    },
  },
  sockets: {
    player: playerSocket<Pad>({
      move: (pad) => vec3.of(pad.x, pad.crouch ? fx.neg(fx.ONE) : pad.jump && pad.dress ? fx.ONE : fx.ZERO, pad.z),
      faceEnemy: true,
      press: { jab: 'jab', uppercut: 'uppercut', dodge: 'dodge' },
      hold: { block: 'block' },
      motions: { cast: { motion: 'quarterCircleForward', button: 'jab' }, spin: { motion: 'doubleTapBack' } },
      buffer: 6,
    }),
    bot: botSocket({ actions: ['jab', 'jab', 'flurry', 'uppercut', 'cast', 'dodge'], pause: [10, 30] }),
    swimmer(actor, scene) {
      actor.desiredMove = vec3.from(0, scene.frame % 120 < 40 ? -1 : 0, scene.frame % 300 < 150 ? 1 : -1);
      actor.desiredTurn = angleToward(actor, vec3.add(actor.position, actor.desiredMove));
    },
  },
  onCue(cue, actor, scene) {
    if (cue.type !== 'method' || !character.spend(actor.character, fx.from(20))) return;
    scene.launch('fireball', { owner: actor });
  },
  aim(actor, scene) {
    const { lean, punch, paddle, look } = ik.modifiers;
    const enemy = scene.nearestEnemy(actor);
    if (!enemy) return;
    const face = vec3.add(enemy.position, vec3.from(0, 1.5, 0));
    for (const modifier of [lean, punch, paddle, look]) modifier.setTarget(actor.ik, face);
    if (actor.attack === '') punch.stop(actor.ik);
    else punch.start(actor.ik);
    if (actor.movement === 'swim') paddle.runOnce(actor.ik);
  },
  onHit({ attacker, target, attack, blocked }, scene) {
    scene.emit(struck, { target: target.id, attack, blocked });
    if (attacker && attack === 'uppercut') character.give(attacker.character, 'potion');
    if (target.character.health < fx.from(15)) character.use(target.character, 'potion');
  },
});

const MAX_ACTORS = 6;

function followMenus(actor: Actor<Vitals>, pad: Pad, frame: number): void {
  if (frame % 45 === 0) actor.socket = pad.swap ? 'bot' : 'player';
  if (frame % 30 !== 0) return;
  if (pad.dress) fighter.wear(actor, frame % 60 === 0 ? 'sword' : 'cape');
  else actor.worn.hand = null;
}

function replaceFallen(arena: WorldState<Vitals>, players: number): void {
  for (const actor of arena.actors.filter(({ character }) => character.health === 0)) {
    if (actor.id > players) sceneWorld.remove(arena, actor.id);
    else {
      sceneWorld.respawn(actor, { position: vec3.from(0, 1, -3) });
      actor.invulnerable = 30;
    }
  }
}

export const actorScene = defineGame({
  id: 'actor-scene@1',
  input: { buttons, axes: ['x', 'z'] },
  rigs: [sceneWorld],
  init({ players }) {
    const arena = sceneWorld.create();
    for (let player = 0; player < players; player++) {
      sceneWorld.spawn(arena, 'fighter', { position: vec3.from(player - 0.5, 0, 0), socket: 'player', player });
    }
    sceneWorld.spawn(arena, 'fighter', { position: vec3.from(3, 0, 1), socket: 'swimmer', wear: ['cape'] });
    return { arena };
  },
  step({ arena }, inputs, context) {
    if (context.frame % 15 === 0)
      for (const [player, pad] of inputs.entries()) followMenus(arena.actors[player], pad, context.frame);
    if (context.frame % 100 === 20 && arena.actors.length < inputs.length + MAX_ACTORS) {
      const position = vec3.of(context.random.range(fx.from(-3), fx.from(3)), fx.from(1.5), fx.from(-2));
      sceneWorld.spawn(arena, 'fighter', { position, socket: 'bot', team: context.random.int(1, 2), wear: ['sword'] });
    }
    sceneWorld.step(arena, inputs, context);
    replaceFallen(arena, inputs.length);
  },
});
